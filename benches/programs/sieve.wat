;; The same program as sieve.stal. The flags are the memory, whose bounds the machine checks.
(module
  (memory 16)
  (func (export "run") (param $rounds i64) (result i64)
    (local $count i64) (local $candidate i32) (local $multiple i32) (local $crossed i32)
    (loop $round
      (local.set $crossed (i32.and (i32.wrap_i64 (local.get $rounds)) (i32.const 255)))
      (local.set $candidate (i32.const 2))
      (loop $test
        (block $next
          (br_if $next (i32.eq (i32.load8_u (local.get $candidate)) (local.get $crossed)))
          (local.set $count (i64.add (local.get $count) (i64.const 1)))
          (local.set $multiple (i32.add (local.get $candidate) (local.get $candidate)))
          (br_if $next (i32.ge_s (local.get $multiple) (i32.const 1000000)))
          (loop $cross
            (i32.store8 (local.get $multiple) (local.get $crossed))
            (local.set $multiple (i32.add (local.get $multiple) (local.get $candidate)))
            (br_if $cross (i32.lt_s (local.get $multiple) (i32.const 1000000)))))
        (local.set $candidate (i32.add (local.get $candidate) (i32.const 1)))
        (br_if $test (i32.lt_s (local.get $candidate) (i32.const 1000000))))
      (local.set $rounds (i64.sub (local.get $rounds) (i64.const 1)))
      (br_if $round (i64.gt_s (local.get $rounds) (i64.const 0))))
    (local.get $count)))
