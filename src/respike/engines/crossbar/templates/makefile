include common.mk

# CROSSBAR_COMMON, if it is set, names a folder in which `make -f common.mk` has run with the same flags.
ifdef CROSSBAR_COMMON
FLAGS += -include "$$CROSSBAR_COMMON/brianlib/standard.h"
PATHWAY = "$$CROSSBAR_COMMON/pathway.a"
else
PATHWAY = pathway.a
main: pathway.a
endif

# The script's own source files, with an object file in place of each that is C.
OTHERS = $(patsubst %.c,%.o,{{others | join(' ')}})

.DEFAULT_GOAL = main
main: kernels.o bookkeeping.o $(OTHERS)
	$(CXX) $(BASIC_FLAGS) kernels.o bookkeeping.o $(OTHERS) $(PATHWAY) -o $@ {{linker_flags}}

%.o: %.c makefile
	$(CXX) $(filter-out -std=%,$(BASIC_FLAGS)) -x c -c $< -o $@

kernels.o bookkeeping.o: %.o: %.cpp makefile common.mk {{sources | join(' ')}}
	$(CXX) $(FLAGS) -c $< -o $@

clean:
	rm -f main *.o *.a
