;; The same program as loop.stal.
(module
  (func (export "run") (param $n i64) (result i64) (local $sum i64)
    (loop $mix
      (local.set $sum
        (i64.add
          (local.get $sum)
          (i64.xor (i64.mul (local.get $n) (local.get $n)) (i64.shr_u (local.get $sum) (i64.const 7)))))
      (local.set $n (i64.sub (local.get $n) (i64.const 1)))
      (br_if $mix (i64.gt_s (local.get $n) (i64.const 0))))
    (local.get $sum)))
