ifeq ($(origin CXX), default)
CXX = {{cxx}}
endif
FLAGS = -Wno-write-strings {{compiler_flags}} -fopenmp-simd -I. {{'-g -DDEBUG' if debug else ''}}
ifeq ($(shell $(CXX) -mprefer-vector-width=512 -Werror -fsyntax-only -x c++ /dev/null 2>&1),)
FLAGS += -mprefer-vector-width=512
endif

main: kernels.o bookkeeping.o {{others | join(' ')}}
	$(CXX) $(FLAGS) $(filter %.o, $^) -x c++ $(filter-out %.o, $^) -x none -o $@ {{linker_flags}}

kernels.o: kernels.cpp makefile {{sources | join(' ')}}
	$(CXX) $(FLAGS) -c $< -o $@

bookkeeping.o: bookkeeping.cpp makefile {{sources | join(' ')}}
	$(CXX) $(FLAGS) -O0 -c $< -o $@

clean:
	rm -f main kernels.o bookkeeping.o
