;; The same program as fib.stal.
(module
  (func $run (export "run") (param $n i64) (result i64)
    (if (i64.lt_s (local.get $n) (i64.const 2))
      (then (return (local.get $n))))
    (i64.add
      (call $run (i64.sub (local.get $n) (i64.const 1)))
      (call $run (i64.sub (local.get $n) (i64.const 2))))))
