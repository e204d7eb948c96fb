// The same program as n-body.stal.
#include <math.h>

#include "arrays.h"

struct body {
    double x, y, z, vx, vy, vz, mass;
};

static struct body start[5] = {
    {0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 39.47841760435743},
    {4.841431442464721, -1.1603200440274284, -0.10362204447112311, 0.606326392995832,
     2.81198684491626, -0.02521836165988763, 0.03769367487038949},
    {8.34336671824458, 4.124798564124305, -0.4035234171143214, -1.0107743461787924,
     1.8256623712304119, 0.008415761376584154, 0.011286326131968767},
    {12.894369562139131, -15.111151401698631, -0.22330757889265573, 1.0827910064415354,
     0.8687130181696082, -0.010832637401363636, 0.0017237240570597112},
    {15.379697114850917, -25.919314609987964, 0.17925877295037118, 0.979090732243898,
     0.5946989986476762, -0.034755955504078104, 0.0020336868699246304},
};

long run(long steps) {
    ARRAY(struct body *) *bodies = new_array(5, sizeof(struct body *));
    for (long i = 0; i < 5; i++) AT(bodies, i) = &start[i];
    for (; steps > 0; steps--) {
        for (long i = 0; i < 5; i++) {
            struct body *a = AT(bodies, i);
            for (long j = i + 1; j < 5; j++) {
                struct body *b = AT(bodies, j);
                double dx = a->x - b->x, dy = a->y - b->y, dz = a->z - b->z;
                double square = dx * dx + dy * dy + dz * dz, scale = 0.01 / (sqrt(square) * square);
                double on_a = b->mass * scale, on_b = a->mass * scale;
                a->vx -= dx * on_a, a->vy -= dy * on_a, a->vz -= dz * on_a;
                b->vx += dx * on_b, b->vy += dy * on_b, b->vz += dz * on_b;
            }
            a->x += a->vx * 0.01, a->y += a->vy * 0.01, a->z += a->vz * 0.01;
        }
    }
    return AT(bodies, 1)->x * 1e9;
}
