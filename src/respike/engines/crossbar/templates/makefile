include common.mk

# CROSSBAR_COMMON, if it is set, names a folder in which `make -f common.mk` has run with the same flags.
ifdef CROSSBAR_COMMON
FLAGS += -include "$$CROSSBAR_COMMON/brianlib/standard.h"
PATHWAY = "$$CROSSBAR_COMMON/pathway.a"
else
PATHWAY = pathway.a
main: pathway.a
endif

.DEFAULT_GOAL = main
main: kernels.o bookkeeping.o {{others | join(' ')}}
	$(CXX) $(BASIC_FLAGS) kernels.o bookkeeping.o -x c++ {{others | join(' ')}} -x none $(PATHWAY) -o $@ {{linker_flags}}

kernels.o bookkeeping.o: %.o: %.cpp makefile common.mk {{sources | join(' ')}}
	$(CXX) $(FLAGS) -c $< -o $@

clean:
	rm -f main *.o *.a
