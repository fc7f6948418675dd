cdef double _stream_${name}(double t, int column):
    if column < 0 or column >= ${columns}:
        return float("nan")
    cdef long long row = <long long>(t / ${dt} + ${early}) % (_namespace_num_rows_${name} // ${columns})
    return _namespace_rows_${name}[row * ${columns} + column]
