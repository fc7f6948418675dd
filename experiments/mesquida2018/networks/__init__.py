"""What the trained networks share: checking their layers, and running them as spiking circuits."""
