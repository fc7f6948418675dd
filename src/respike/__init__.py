"""Papers on neuromorphic hardware, reproduced from Brian2 equations."""
