name: Gong et al.
credit: pulse responses of Gong et al., from IBM's aihwkit (MIT)
files: [gong_et_al.csv]
read_voltage: null
