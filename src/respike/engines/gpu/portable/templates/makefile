# `native` is the GPU of this computer. Without one, name an architecture: make ARCH=sm_75
ARCH = native
NVCC = nvcc
OPTIMISE = -O2

main: unit.cu
	"$(NVCC)" -ccbin $(CXX) -std=c++17 -rdc=true -w -I. -arch=$(ARCH) $(OPTIMISE) unit.cu -lcurand -o main
