cdef int _table_${name}(long long row) except? -1:
    if row < 0 or row >= _namespace_num_rows_${name}:
        raise IndexError(f"the table ${name} has no row {row}")
    return _namespace_rows_${name}[row]
