// The same program as sieve.stal.
#include "arrays.h"

long run(long rounds) {
    long size = 1000000, count = 0;
    ARRAY(unsigned char) *flags = new_array(size, 1);
    for (; rounds > 0; rounds--) {
        unsigned char crossed = rounds;
        for (long candidate = 2; candidate < size; candidate++) {
            if (AT(flags, candidate) == crossed) continue;
            count++;
            for (long multiple = 2 * candidate; multiple < size; multiple += candidate) AT(flags, multiple) = crossed;
        }
    }
    return count;
}
