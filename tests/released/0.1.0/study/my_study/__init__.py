"""A study of your own: a model, a protocol and a figure. The folders beside this one hold their configs."""
