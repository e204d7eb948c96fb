// The same program as fib.stal. The attributes keep both of its calls.
__attribute__((noinline, optimize("no-optimize-sibling-calls"))) long run(long n) {
    return n < 2 ? n : run(n - 1) + run(n - 2);
}
