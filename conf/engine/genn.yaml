# Brian2GeNN, after `respike setup genn`. docs/guide/gpu.md says what else it needs.
name: genn
target: standalone
precision: double  # the only one
cpu: false  # true: GeNN's CPU mode, which needs no GPU
generate_only: false  # true: write the project under results/projects/ and stop
