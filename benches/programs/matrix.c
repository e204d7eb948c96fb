// The same program as matrix.stal.
#include "arrays.h"

typedef ARRAY(double) row;
typedef ARRAY(row *) matrix;

__attribute__((noinline)) static matrix *make(long size) {
    matrix *rows = new_array(size, sizeof(row *));
    for (long i = 0; i < size; i++) {
        row *cells = AT(rows, i) = new_array(size, sizeof(double));
        for (long j = 0; j < size; j++) AT(cells, j) = i - 2 * j;
    }
    return rows;
}

long run(long size) {
    matrix *result = make(size), *factor = make(size);
    row *target = 0;
    for (long i = 0; i < size; i++) {
        target = AT(result, i);
        for (long k = 0; k < size; k++) {
            row *own = AT(factor, i), *other = AT(factor, k);
            double scale = AT(own, k);
            for (long j = 0; j < size; j++) {
                double product = AT(other, j) * scale;
                AT(target, j) = AT(target, j) + product;
            }
        }
    }
    double sum = 0;
    while (size-- > 0) sum += AT(target, size);
    return sum;
}
