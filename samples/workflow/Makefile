# make IMAGES=folder TYPE=tif RECIPE=lab.json, for pairs NAME_red.tif and NAME_green.tif.
IMAGES ?= images
RECIPE ?= recipe.json
TYPE ?= pgm
NAMES := $(sort $(foreach marker,red green,\
  $(patsubst $(IMAGES)/%_$(marker).$(TYPE),%,$(wildcard $(IMAGES)/*_$(marker).$(TYPE)))))
PAIR = $(IMAGES)/%_red.$(TYPE) $(IMAGES)/%_green.$(TYPE)

.DELETE_ON_ERROR:
.SECONDARY:

verdicts.jsonl: $(NAMES:=.verified)
	test -n "$^" && cat $^ > $@

%.hcert: $(PAIR) $(RECIPE)
	homcert synapses $(word 1,$^) $(word 2,$^) --recipe $(RECIPE) -o $@

# The verdict stays in the log. It becomes the target only if the checker exits with 0.
%.verified: %.hcert $(PAIR) $(RECIPE)
	rm -f $@ verdicts.jsonl
	homcert-check $< --source $(word 2,$^) --source $(word 3,$^) --recipe $(RECIPE) --json > $*.log
	cp $*.log $@
