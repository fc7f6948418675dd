# INSPIRE, the processor of Mesquida 2018, chapter 4. Sizes are those of one cluster.
mesh: [1, 1]  # rows and columns of clusters
neurons: 512  # section 4.1
synapses: 4096  # section 4.1
inputs: 128  # wires from the sensor and from other clusters, section 4.3.2
targets: 32  # synapses that one spike reaches in a cluster, section 3.3.3
delay: 2  # the longest, in ticks, section 4.2.3
fifo_slots: 4  # section 4.2.3
dynamic_fifos: 32
dynamic_slots: 4
weight_bits: 6  # with the sign, section 4.3.1
state_bits: 8  # of the potential and of the linear level, with the sign
negative_spikes: false  # the second output of Eq. 2.13, which a signed rate needs
path_bits: null  # of a flit's path to target; null is as many as cross the mesh, section 3.5.1

clock: 4MHz  # at which the energies were measured, Table 4.2
tick: null  # the shortest tick; null starts each as soon as the last is over, section 4.2.2
router_delay: 3ns  # our choice
rendezvous: true  # section 3.4.2
scaling: false  # local frequency scaling, section 3.4.2

# Measured on silicon at 0.5 V, Fig. 4.10.
event_energy: 26.4pJ
cycle_energy: 29pJ
