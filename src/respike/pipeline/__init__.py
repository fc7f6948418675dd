"""What the Snakefile is made of: the papers, the plan for a target, and the jobs."""
