// Arrays as STAL has them: a length and then the elements, with a check at each access.
#include <stdlib.h>

#define ARRAY(element) struct { unsigned long length; element at[]; }
#define AT(array, index) (*((unsigned long)(index) < (array)->length ? &(array)->at[index] : (abort(), (array)->at)))

// An array of zeros. The compiler must not see its length here, or it would drop the checks.
__attribute__((noipa)) static void *new_array(unsigned long length, unsigned long element_bytes) {
    unsigned long *array = calloc(1, sizeof length + length * element_bytes);
    if (!array) abort();
    *array = length;
    return array;
}
