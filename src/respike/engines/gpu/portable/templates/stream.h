// `bytes` holds the number of rows, and then the rows.
SUPPORT_CODE_FUNC double aux_read_${name}(const char* bytes, const double time, const int column) {
    if (column < 0 || column >= ${columns} || !(time >= 0)) return NAN;
    const int64_t row = int64_t(time / ${dt} + ${early}) % *(const int64_t*)bytes;
    return ((const ${type}*)(bytes + sizeof(int64_t)))[row * ${columns} + column];
}
