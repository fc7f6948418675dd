"""What also runs in the environment of a GPU engine. It imports NumPy and any Brian2 from 2.5 on, and no respike."""
