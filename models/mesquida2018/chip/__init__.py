"""The processor of Mesquida 2018 (HAL tel-02171792), chapters 3 and 4: a model of hardware that runs a netlist."""
