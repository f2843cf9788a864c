# A Snakemake profile: snakemake --profile slurm. It needs snakemake-executor-plugin-slurm.
executor: slurm
jobs: 100
latency-wait: 60
keep-going: true
default-resources:
  mem_mb: 2000
  runtime: 10
  # slurm_partition: short
  # slurm_account: my-lab
