"""Brian2GeNN and Brian2CUDA. Each needs another Brian2 than ours, so a network reaches them as a plan."""
