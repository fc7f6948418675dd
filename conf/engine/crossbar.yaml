# Brian2's C++ standalone device with faster templates.
name: crossbar
target: standalone
precision: single
