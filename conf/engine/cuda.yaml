# Brian2CUDA, after `respike setup cuda`. docs/guide/gpu.md says what else it needs.
name: cuda
target: standalone
precision: double  # the only one
generate_only: false  # true: write the project under results/projects/ and stop
