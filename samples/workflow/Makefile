# make IMAGES=folder TYPE=tif RECIPE=lab.json, for pairs NAME_red.tif and NAME_green.tif.
#
# If the recipe has "region": true, each pair needs NAME.roi, NAME.ndf, NAME.zip, NAME_RoiSet.zip or NAME_region.tif
# beside it. If the recipe names one region for all, give that file also as REGION=FILE.
#
# Make goes by dates and splits names at spaces, so the shell walks the images. A pair is solved again when its
# checksums change, and is checked on every run.
IMAGES ?= images
RECIPE ?= recipe.json
TYPE ?= pgm
$(foreach name,IMAGES RECIPE TYPE REGION,$(eval override $(name) := $$(value $(name))))
export IMAGES RECIPE TYPE REGION

SHELL := bash
.SHELLFLAGS := -o pipefail -c
.ONESHELL:
.PHONY: always

# Later rules depend on this file, which exists only if the checker exited with 0 for every pair.
verdicts.jsonl: always
	@region_of() {
	  if [ -n "$$REGION" ]; then region=("$$REGION"); return; fi
	  region=()
	  [[ $$(tr -d '\0 \t\r\n' < "$$RECIPE") == *'"region":true'* ]] || return 0
	  for file in "$$1"{.roi,.ndf,.zip,_RoiSet.zip,"_region.$$TYPE"}; do
	    if [ -e "$$file" ]; then region+=("$$file"); fi
	  done
	  [ $${#region[@]} = 1 ] || { printf '%q needs exactly one region\n' "$$1" >&2; return 1; }
	}
	gate() {
	  local out="./$${1##*/}" red="$$1_red.$$TYPE" green="$$1_green.$$TYPE" sums
	  rm -f "$$out.verified"
	  region_of "$$1" && sums=$$(sha256sum -- "$$red" "$$green" "$$RECIPE" "$${region[@]}") || return
	  local pins=(--recipe="$$RECIPE" "$${region[@]/#/--region=}")
	  if [ ! -e "$$out.hcert" ] || [ "$$sums" != "$$(cat "$$out.sha256" 2> /dev/null)" ]; then
	    rm -f "$$out.sha256"
	    homcert synapses "$${pins[@]}" -o "$$out.hcert" -- "$$red" "$$green" || return
	    printf '%s\n' "$$sums" > "$$out.sha256"
	  fi
	  # The verdict stays in the log. It becomes NAME.verified only if the checker exits with 0.
	  homcert-check "$$out.hcert" --source="$$red" --source="$$green" "$${pins[@]}" --ring Z2 --json > "$$out.log" ||
	    { printf 'not verified: see %q\n' "$$out.log" >&2; return 1; }
	  cp "$$out.log" "$$out.verified" && verdicts+=("$$out.verified")
	}
	rm -f $@
	shopt -s nullglob
	verdicts=() failed=0
	for image in "$$IMAGES"/*_{red,green}."$$TYPE"; do
	  if [[ $$image == *_green."$$TYPE" && -e $${image%_*}_red.$$TYPE ]]; then continue; fi
	  gate "$${image%_*}" || failed=1
	done
	[ $$failed = 0 ] || exit 1
	[ $${#verdicts[@]} != 0 ] || { printf '%q holds no pairs of that TYPE\n' "$$IMAGES" >&2; exit 1; }
	cat "$${verdicts[@]}" > $@.part && mv $@.part $@

%.verified: verdicts.jsonl
	@test -e '$(subst ','\'',$@)'
