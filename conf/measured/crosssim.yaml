name: CrossSim
credit: pulse responses from Sandia's CrossSim 2.0 (BSD-3)
files: [crosssim_set.csv, crosssim_reset.csv]
read_voltage: 0.1
