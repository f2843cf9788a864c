"""A batch in parts. Each job counts and checks a run of the manifest's rows, and a last one joins them."""

import hashlib
import math
import shlex

MANIFEST = configured("manifest", "samples.csv")
FLAGS = shlex.split(str(config.get("flags", "")))
BATCH = ["homcert", "batch", str(MANIFEST), f"--recipe={RECIPE}", "--output=batch", *FLAGS]
RETRIES = 2

try:
    ROWS_PER_JOB = int(config.get("rows_per_job", 50))
    MEM_MB = int(config.get("mem_mb", 2000))
    if min(ROWS_PER_JOB, MEM_MB) < 1:
        raise ValueError("rows_per_job and mem_mb must be 1 or more")
    # About as many as its rows. homcert itself shares them out, so none is lost if this is wrong.
    LINES = sum(1 for line in MANIFEST.read_bytes().splitlines() if line.strip(b"\0 ")) - 1
    # The parts of a stopped run count only for the same work.
    WORK = hashlib.sha256(repr((MANIFEST.read_bytes(), RECIPE.read_bytes(), BATCH)).encode()).hexdigest()[:12]
except (OSError, ValueError) as error:
    sys.exit(f"Cannot use {MANIFEST} with {RECIPE}: {error}")
PARTS = max(1, math.ceil(LINES / ROWS_PER_JOB))

# Only homcert can tell whether the images have changed, so each run asks it.
if workflow.is_main_process:
    for mark in ("exit-code", "passed"):
        Path(mark).unlink(missing_ok=True)


def doubling_memory(wildcards, attempt):
    return MEM_MB * 2 ** (attempt - 1)


def worst_accepted(wildcards, attempt):
    """Exit code 1 is a row that failed, perhaps for lack of memory. At last it is left for the summary to name."""
    return 1 if attempt > RETRIES else 0


rule verdict:
    input:
        "exit-code",
    output:
        temp(touch("passed")),
    localrule: True
    shell:
        "cat logs/join.log; exit $(cat {input})"


rule part:
    output:
        temp(touch(f"parts/{WORK}/{{part}}-of-{PARTS}")),
    log:
        "logs/part-{part}.log",
    retries: RETRIES
    resources:
        mem_mb=doubling_memory,
        worst_accepted=worst_accepted,
    params:
        batch=lambda wildcards: BATCH,
    shell:
        "{params.batch:q} --part {wildcards.part}/{PARTS} --threads {threads} > {log} 2>&1"
        " || test $? -le {resources.worst_accepted}"


# A batch with a failed row is still a batch, so this job succeeds, and `verdict` fails.
rule join:
    input:
        # Its own job must not miss the marks, which are gone when that reads this file again at its end.
        expand(rules.part.output, part=range(1, PARTS + 1)) if workflow.is_main_process else [],
    output:
        "exit-code",
    log:
        "logs/join.log",
    retries: RETRIES
    resources:
        mem_mb=doubling_memory,
    params:
        batch=lambda wildcards: BATCH,
    shell:
        "code=0; {params.batch:q} --join --threads {threads} > {log} 2>&1 || code=$?;"
        " test $code -le 1 && echo $code > {output}"
