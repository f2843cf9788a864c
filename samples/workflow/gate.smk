"""The checker as the gate of each pair of images: the summary reads verdicts, never certificates."""

import hashlib
import json

sys.path.insert(0, str(HERE))
from summarise import read_samples

TABLE = configured("samples", "samples.csv")


def markers(name):
    return [str(TABLE.parent / SAMPLES[name][column]) for column in ("red", "green")]


def regions(name):
    """The sample's own, or else the one that the recipe names, or none."""
    if SAMPLES[name].get("region"):
        return [str(TABLE.parent / SAMPLES[name]["region"])]
    return [str(RECIPE.parent / SHARED_REGION)] if isinstance(SHARED_REGION, str) else []


def pins(wildcards):
    return [f"--recipe={RECIPE}", *(f"--region={path}" for path in regions(wildcards.name))]


def checksum(path):
    digest = hashlib.sha256()
    for part in sorted(path.iterdir()) if path.is_dir() else [path]:
        digest.update(os.fsencode(part.name))
        with part.open("rb") as file:
            while block := file.read(1 << 20):
                digest.update(block)
    return digest.hexdigest()


def record_checksums(record, files):
    """Rules depend on this record in place of the files, whose dates say nothing. It changes only when they do."""
    text = "".join(f"{checksum(Path(file))}\n" for file in files)
    if not record.exists() or record.read_text() != text:
        record.write_text(text)


try:
    SAMPLES = read_samples(TABLE)
    SHARED_REGION = json.loads(RECIPE.read_bytes()).get("region")
    if workflow.is_main_process:
        record_checksums(Path("checksums/samples"), [TABLE])
        for name in SAMPLES:
            record_checksums(Path(f"checksums/{name}.txt"), [RECIPE, *markers(name), *regions(name)])
except (OSError, ValueError, AttributeError) as error:
    Path("summary.csv").unlink(missing_ok=True)
    sys.exit(f"Cannot use {TABLE} with {RECIPE}: {error}")


# The summary of an earlier run must not outlive a rejection.
onerror:
    Path("summary.csv").unlink(missing_ok=True)


rule summary:
    input:
        expand("verified/{name}.json", name=SAMPLES),
        "checksums/samples",
    output:
        "summary.csv",
    localrule: True
    params:
        command=lambda wildcards: [sys.executable, str(HERE / "summarise.py"), str(TABLE)],
    shell:
        "{params.command:q} verified {output:q}"


rule solve:
    input:
        "checksums/{name}.txt",
    output:
        "certificates/{name}.hcert",
    log:
        "logs/{name}.solve.log",
    params:
        markers=lambda wildcards: markers(wildcards.name),
        pins=pins,
    shell:
        "homcert synapses {params.markers:q} {params.pins:q} --threads {threads} -o {output:q} > {log:q} 2>&1"


# Snakemake deletes the outputs of a failed job and keeps its log. So the verdict goes to the log,
# and becomes the output only if the checker exits with 0.
rule check:
    input:
        "checksums/{name}.txt",
        certificate="certificates/{name}.hcert",
    output:
        "verified/{name}.json",
    log:
        "logs/{name}.check.json",
    params:
        sources=lambda wildcards: [f"--source={path}" for path in markers(wildcards.name)],
        pins=pins,
    shell:
        "homcert-check {input.certificate:q} {params.sources:q} {params.pins:q} --ring Z2"
        " --threads {threads} --json > {log:q} && cp {log:q} {output:q}"
