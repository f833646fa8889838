;; The run-time library of native code: strings, numbers as text, and input, for all four machines.
;; lowering/texts.py defines, in Python, what each of these routines must do.
;;
;; Names in braces are constants from addresses.py. A region gets only the functions that it uses.
;;
;; A string is the address of a header. New ones are made at TOP. A short one (up to SHORT
;; characters) always fits, because there is a margin past SLICE_LIMIT. A long one must check.
;;
;; A function may decline a hard case. If it has a second result, 0 there means that it declines.
;; It has then changed nothing that a program can see, and the interpreter does the instruction.

;; Counts bytes that are copied or compared. After many, it ends the slice early, so that limits
;; and Ctrl-C are not kept waiting.
(func $count_work (param $bytes i32)
  (i64.store (i32.const {WORK})
    (i64.add (i64.load (i32.const {WORK})) (i64.extend_i32_u (local.get $bytes))))
  (if (i64.gt_u (i64.load (i32.const {WORK})) (i64.const 20_000_000))
    (then (i32.store (i32.const {SLICE_LIMIT}) (i32.const 0)))))

;; Each $put function writes text at $to, and gives the address after it. It may also overwrite
;; the 8 bytes from that address on.
(func $put_bytes (param $to i32) (param $from i32) (param $size i32) (result i32) (local $done i32)
  (if (i32.gt_u (local.get $size) (i32.const 64))
    (then
      (call $count_work (local.get $size))
      (memory.copy (local.get $to) (local.get $from) (local.get $size)))
    (else (loop $word
      (i64.store (i32.add (local.get $to) (local.get $done))
        (i64.load (i32.add (local.get $from) (local.get $done))))
      (local.set $done (i32.add (local.get $done) (i32.const 8)))
      (br_if $word (i32.lt_u (local.get $done) (local.get $size))))))
  (i32.add (local.get $to) (local.get $size)))

(func $put_string (param $to i32) (param $string i32) (result i32)
  (call $put_bytes (local.get $to)
    (i32.load offset={TEXT} (local.get $string)) (i32.load offset={SIZE} (local.get $string))))

;; Writes a number in decimal, with zeros in front if it has fewer than $at_least digits.
(func $put_digits (param $to i32) (param $digits i64) (param $at_least i32) (result i32)
  (local $power i64) (local $end i32) (local $tens i64)
  (local.set $power (i64.const 1))
  (local.set $end (local.get $to))
  (loop $measure
    (local.set $end (i32.add (local.get $end) (i32.const 1)))
    (local.set $power (i64.mul (local.get $power) (i64.const 10)))
    (br_if $measure (i64.le_u (local.get $power) (local.get $digits))))
  (local.set $at_least (i32.add (local.get $to) (local.get $at_least)))
  (if (i32.gt_u (local.get $at_least) (local.get $end))
    (then (local.set $end (local.get $at_least))))
  (local.get $end)
  (loop $digit
    (local.set $end (i32.sub (local.get $end) (i32.const 1)))
    (local.set $tens (i64.div_u (local.get $digits) (i64.const 10)))
    (i64.store8 (local.get $end) (i64.add (i64.const 48)  ;; '0'
      (i64.sub (local.get $digits) (i64.mul (local.get $tens) (i64.const 10)))))
    (local.set $digits (local.get $tens))
    (br_if $digit (i32.gt_u (local.get $end) (local.get $to)))))

(func $put_int (param $to i32) (param $n i64) (result i32)
  (if (i64.lt_s (local.get $n) (i64.const 0)) (then
    (i32.store8 (local.get $to) (i32.const 45))  ;; '-'
    (local.set $to (i32.add (local.get $to) (i32.const 1)))
    (local.set $n (i64.sub (i64.const 0) (local.get $n)))))
  (call $put_digits (local.get $to) (local.get $n) (i32.const 1)))

;; Makes a string's header at the first whole word from $free on, and moves TOP past it.
(func $header (param $free i32) (param $text i32) (param $size i32) (param $length i32) (result i32)
  (local.set $free (i32.and (i32.add (local.get $free) (i32.const 7)) (i32.const -8)))
  (i32.store (i32.const {TOP}) (i32.add (local.get $free) (i32.const {STRING_HEADER})))
  (i64.store offset={TEXT} (local.get $free) (i64.or (i64.extend_i32_u (local.get $text))
    (i64.shl (i64.extend_i32_u (local.get $size)) (i64.const 32))))  ;; and SIZE
  (i64.store offset={LENGTH} (local.get $free) (i64.extend_i32_u (local.get $length)))  ;; and SEEN
  (i64.store offset={BEFORE} (local.get $free) (i64.const 0))  ;; and AFTER
  (local.get $free))

;; Makes a string of the bytes that have been put from TOP up to $end. To find its length, it
;; counts the bytes that start a character, which in UTF-8 are all except those like 10xxxxxx.
(func $finish (param $end i32) (result i32) (local $text i32) (local $at i32) (local $length i32)
  (local.set $at (local.tee $text (i32.load (i32.const {TOP}))))
  (block $counted (loop $byte
    (br_if $counted (i32.eq (local.get $at) (local.get $end)))
    (local.set $length
      (i32.add (local.get $length) (i32.ge_s (i32.load8_s (local.get $at)) (i32.const -64))))
    (local.set $at (i32.add (local.get $at) (i32.const 1)))
    (br $byte)))
  (call $header (local.get $end)
    (local.get $text) (i32.sub (local.get $end) (local.get $text)) (local.get $length)))

;; Makes a new header with this number, which shares the characters of $string. That is safe
;; because $string is a constant, or is not used again.
(func $numbered (param $number i64) (param $string i32) (result i32) (local $new i32)
  (local.set $new (i32.load (i32.const {TOP})))
  (i32.store (i32.const {TOP}) (i32.add (local.get $new) (i32.const {STRING_HEADER})))
  (i64.store offset={TEXT} (local.get $new) (i64.load offset={TEXT} (local.get $string)))
  (i64.store offset={LENGTH} (local.get $new) (i64.load32_u offset={LENGTH} (local.get $string)))
  (i64.store offset={NUMBER} (local.get $new) (local.get $number))
  (i64.store offset={BEFORE} (local.get $new) (i64.load offset={BEFORE} (local.get $string)))
  (local.get $new))

;; Whether a new long string is sure to stay within the memory limit. If so, it is counted.
;; The live long strings from this slice are no more than the sum of all that were made. They are
;; also no more than the longest, times the cells that could hold one. Either bound will do.
;; Without the second, a string that grows would count again at each join.
(func $may_make (param $length i32) (result i32) (local $total i64) (local $most i64)
  (local.set $most (i64.extend_i32_u (local.get $length)))
  (local.set $total (i64.add (i64.load (i32.const {LONG_TOTAL})) (local.get $most)))
  (if (i64.lt_u (local.get $most) (i64.load (i32.const {LONG_MOST})))
    (then (local.set $most (i64.load (i32.const {LONG_MOST})))))
  (if (i32.and
        (i64.gt_s (local.get $total) (i64.load (i32.const {LONG_ROOM})))
        (i64.gt_s (i64.mul (local.get $most) (i64.load (i32.const {CELLS})))
          (i64.load (i32.const {LONG_ROOM}))))
    (then (return (i32.const 0))))
  (i64.store (i32.const {LONG_TOTAL}) (local.get $total))
  (i64.store (i32.const {LONG_MOST}) (local.get $most))
  (i32.const 1))

;; Whether $size bytes fit in the space. If not, Python will see what was WANTED, and make room.
(func $has_space (param $size i64) (result i32)
  (if (i64.le_u (i64.add (i64.load (i32.const {TOP})) (local.get $size)) (i64.load (i32.const {LIMIT})))
    (then (return (i32.const 1))))
  (i64.store (i32.const {WANTED}) (local.get $size))
  (i32.const 0))

;; Concatenates two strings.
(func $join (param $left i32) (param $right i32) (result i32 i32)
  (local $length i32) (local $text i32) (local $end i32)
  (local.set $length
    (i32.add (i32.load offset={LENGTH} (local.get $left)) (i32.load offset={LENGTH} (local.get $right))))
  (if (i32.gt_u (local.get $length) (i32.const {SHORT})) (then
    (local.tee $text (call $join_long (local.get $left) (local.get $right) (local.get $length)))
    (return (local.get $text))))
  (local.set $text (i32.load (i32.const {TOP})))
  (local.set $end
    (call $put_string (call $put_string (local.get $text) (local.get $left)) (local.get $right)))
  (call $header (local.get $end)
    (local.get $text) (i32.sub (local.get $end) (local.get $text)) (local.get $length))
  (i32.const 1))

;; A long string has spare bytes on both sides. A join fills them if it can, and the result takes
;; over what is left, so a string that grows at either end is seldom copied. It gives 0 to decline.
(func $join_long (param $left i32) (param $right i32) (param $length i32) (result i32)
  (local $first i32) (local $second i32) (local $size i32)
  (local $text i32) (local $free i32) (local $before i32) (local $after i32)
  (if (i32.eqz (call $may_make (local.get $length))) (then (return (i32.const 0))))
  (local.set $first (i32.load offset={SIZE} (local.get $left)))
  (local.set $second (i32.load offset={SIZE} (local.get $right)))
  (local.set $size (i32.add (local.get $first) (local.get $second)))
  (local.set $free (i32.load (i32.const {TOP})))
  (block $placed
    (local.set $before (i32.load offset={BEFORE} (local.get $left)))
    (local.set $after (i32.sub (i32.load offset={AFTER} (local.get $left)) (local.get $second)))
    (if (i32.gt_s (local.get $after) (i32.const 0)) (then
      (local.set $text (i32.load offset={TEXT} (local.get $left)))
      (drop (call $put_string (i32.add (local.get $text) (local.get $first)) (local.get $right)))
      (i64.store offset={BEFORE} (local.get $left) (i64.const 0))
      (br $placed)))
    (local.set $before (i32.sub (i32.load offset={BEFORE} (local.get $right)) (local.get $first)))
    (local.set $after (i32.load offset={AFTER} (local.get $right)))
    (if (i32.gt_s (local.get $before) (i32.const 0)) (then
      (local.set $text (i32.sub (i32.load offset={TEXT} (local.get $right)) (local.get $first)))
      (call $count_work (local.get $first))
      (memory.copy (local.get $text) (i32.load offset={TEXT} (local.get $left)) (local.get $first))
      (i64.store offset={BEFORE} (local.get $right) (i64.const 0))
      (br $placed)))
    (if (i32.eqz (call $has_space (i64.mul (i64.const 2)
          (i64.add (i64.extend_i32_u (local.get $first)) (i64.extend_i32_u (local.get $second))))))
      (then (return (i32.const 0))))
    (local.set $before (local.tee $after (i32.shr_u (local.get $size) (i32.const 2))))
    (local.set $text (i32.add (local.get $free) (local.get $before)))
    (local.set $free (i32.add (i32.add (local.get $after) (i32.const 8))
      (call $put_string (call $put_string (local.get $text) (local.get $left)) (local.get $right)))))
  (local.set $free
    (call $header (local.get $free) (local.get $text) (local.get $size) (local.get $length)))
  (i32.store offset={BEFORE} (local.get $free) (local.get $before))
  (i32.store offset={AFTER} (local.get $free) (local.get $after))
  (local.get $free))

;; Compares two strings, and gives -1, 0 or 1. UTF-8 sorts by bytes as it does by characters.
(func $order (param $left i32) (param $right i32) (result i64 i32)
  (local $a i32) (local $b i32) (local $common i32) (local $at i32) (local $differ i64)
  (local.set $a (i32.load offset={SIZE} (local.get $left)))
  (local.set $b (i32.load offset={SIZE} (local.get $right)))
  (local.set $common (select (local.get $a) (local.get $b) (i32.lt_u (local.get $a) (local.get $b))))
  (if (i32.gt_u (local.get $common) (i32.const 64)) (then (call $count_work (local.get $common))))
  (local.set $left (i32.load offset={TEXT} (local.get $left)))
  (local.set $right (i32.load offset={TEXT} (local.get $right)))
  (loop $word  ;; finds the first byte that differs, eight at a time
    (local.set $differ (i64.xor
      (i64.load (i32.add (local.get $left) (local.get $at)))
      (i64.load (i32.add (local.get $right) (local.get $at)))))
    (local.set $at
      (i32.add (local.get $at) (i32.wrap_i64 (i64.shr_u (i64.ctz (local.get $differ)) (i64.const 3)))))
    (br_if $word (i32.and (i64.eqz (local.get $differ)) (i32.lt_u (local.get $at) (local.get $common)))))
  (if (i32.lt_u (local.get $at) (local.get $common)) (then
    (local.set $a (i32.load8_u (i32.add (local.get $left) (local.get $at))))
    (local.set $b (i32.load8_u (i32.add (local.get $right) (local.get $at))))))
  (i64.extend_i32_s
    (i32.sub (i32.gt_u (local.get $a) (local.get $b)) (i32.lt_u (local.get $a) (local.get $b))))
  (i32.const 1))

;; Whether two strings have the same characters.
(func $same (param $left i32) (param $right i32) (result i32 i32)
  (if (i32.eq (local.get $left) (local.get $right)) (then (return (i32.const 1) (i32.const 1))))
  (if (i32.ne (i32.load offset={SIZE} (local.get $left)) (i32.load offset={SIZE} (local.get $right)))
    (then (return (i32.const 0) (i32.const 1))))
  (i64.eqz (drop (call $order (local.get $left) (local.get $right))))
  (i32.const 1))

;; The code of the character at $index. Outside ASCII, characters differ in width and cannot be
;; indexed, so the code then comes from a wide copy.
(func $code_at (param $string i32) (param $index i64) (result i64 i32) (local $length i32) (local $wide i32)
  (local.set $length (i32.load offset={LENGTH} (local.get $string)))
  (if (i64.ge_u (local.get $index) (i64.extend_i32_u (local.get $length)))
    (then (return (i64.const 0) (i32.const 0))))
  (if (i32.eq (local.get $length) (i32.load offset={SIZE} (local.get $string))) (then (return
    (i64.load8_u (i32.add (i32.load offset={TEXT} (local.get $string)) (i32.wrap_i64 (local.get $index))))
    (i32.const 1))))
  (if (i32.eqz (local.tee $wide (call $wide_copy (local.get $string) (local.get $length))))
    (then (return (i64.const 0) (i32.const 0))))
  (i64.load32_u (i32.add (local.get $wide) (i32.shl (i32.wrap_i64 (local.get $index)) (i32.const 2))))
  (i32.const 1))

;; Gives a copy of a string with four bytes for each character, or 0 to decline. WIDE is a cache
;; of the latest eight. Each entry has the string's TEXT and SIZE, and then the copy's address.
(func $wide_copy (param $string i32) (param $length i32) (result i32)
  (local $key i64) (local $entry i32) (local $wide i32) (local $from i32) (local $to i32)
  (local.set $key (i64.load offset={TEXT} (local.get $string)))
  (loop $next
    (if (i64.eq (local.get $key) (i64.load offset={WIDE} (local.get $entry)))
      (then (return (i32.load offset=8 (i32.add (i32.const {WIDE}) (local.get $entry))))))
    (br_if $next (i32.lt_u (local.tee $entry (i32.add (local.get $entry) (i32.const 16))) (i32.const {WIDE_BYTES}))))
  (if (i32.gt_u (local.get $length) (i32.const {SHORT})) (then
    (if (i32.eqz (call $has_space (i64.mul (i64.extend_i32_u (local.get $length)) (i64.const 4))))
      (then (return (i32.const 0))))))
  (local.set $from (i32.wrap_i64 (local.get $key)))
  (local.set $to (local.tee $wide (i32.load (i32.const {TOP}))))
  (loop $character
    (i32.store (local.get $to) (local.set $from (call $decode (local.get $from))))
    (local.set $to (i32.add (local.get $to) (i32.const 4)))
    (br_if $character (local.tee $length (i32.sub (local.get $length) (i32.const 1)))))
  (i32.store (i32.const {TOP}) (i32.and (i32.add (local.get $to) (i32.const 7)) (i32.const -8)))
  (memory.copy (i32.add (i32.const {WIDE}) (i32.const 16)) (i32.const {WIDE}) (i32.sub (i32.const {WIDE_BYTES}) (i32.const 16)))
  (i64.store (i32.const {WIDE}) (local.get $key))
  (i32.store offset=8 (i32.const {WIDE}) (local.get $wide))
  (local.get $wide))

;; Decodes the UTF-8 character at $at, and gives its code and the address after it. A character of
;; several bytes starts with a 1 bit for each of them. Each later byte has six bits of the code.
(func $decode (param $at i32) (result i32 i32) (local $code i32) (local $bytes i32)
  (local.set $code (i32.load8_u (local.get $at)))
  (local.set $bytes (i32.clz (i32.xor (i32.shl (local.get $code) (i32.const 24)) (i32.const -1))))
  (local.set $code (i32.and (local.get $code) (i32.shr_u (i32.const 127) (local.get $bytes))))
  (block $done (loop $byte
    (local.set $at (i32.add (local.get $at) (i32.const 1)))
    (br_if $done (i32.le_s (local.tee $bytes (i32.sub (local.get $bytes) (i32.const 1))) (i32.const 0)))
    (local.set $code (i32.or (i32.shl (local.get $code) (i32.const 6))
      (i32.and (i32.load8_u (local.get $at)) (i32.const 63))))
    (br $byte)))
  (local.get $code)
  (local.get $at))

;; Makes the string of one character. The caller has checked that the code is not a surrogate.
(func $character (param $code i64) (result i32)
  (local $text i32) (local $size i32) (local $at i32) (local $lead i64)
  (local.set $size (i32.add
    (i32.add (i32.const 1) (i64.ge_u (local.get $code) (i64.const 0x80)))
    (i32.add (i64.ge_u (local.get $code) (i64.const 0x800)) (i64.ge_u (local.get $code) (i64.const 0x10000)))))
  (local.set $text (i32.load (i32.const {TOP})))
  (local.set $at (i32.add (local.get $text) (local.get $size)))
  (block $done (loop $byte
    (br_if $done (i32.eq (local.tee $at (i32.sub (local.get $at) (i32.const 1))) (local.get $text)))
    (i64.store8 (local.get $at) (i64.or (i64.const 0x80) (i64.and (local.get $code) (i64.const 63))))
    (local.set $code (i64.shr_u (local.get $code) (i64.const 6)))
    (local.set $lead (i64.or (i64.const 0xC0) (i64.shr_u (local.get $lead) (i64.const 1))))
    (br $byte)))
  (i64.store8 (local.get $text) (i64.or (local.get $lead) (local.get $code)))
  (call $finish (i32.add (local.get $text) (local.get $size))))

;; Makes the text of a real. The four settings come from a `Notation`, in base/reals.py:
;;   $below   it handles 0, and sizes from 0.001 up to this; Python writes any other real
;;   $plenty  it stops once its digits, read as one number, have reached this; if this is 0, it
;;            stops once they would read back as the same real
;;   $most    it stops at this many decimals
;;   $point   how many characters of ".0" a whole number keeps; with -1, all trailing zeros stay
;; From 0.001 up the fraction fits in 64 bits, so the digits are exact.
(func $real_text (param $x f64)
  (param $below f64) (param $plenty i64) (param $most i64) (param $point i64) (param $callback i64)
  (result i32)
  (local $bits i64) (local $shift i64) (local $one i64) (local $rest i64) (local $margin i64)
  (local $digits i64) (local $decimals i64) (local $to i32)
  (local.set $bits (i64.reinterpret_f64 (local.get $x)))
  (if (i32.eqz (i32.or (i64.eqz (local.get $bits)) (i32.and
        (f64.ge (f64.abs (local.get $x)) (f64.const 0.001))
        (f64.lt (f64.abs (local.get $x)) (local.get $below)))))
    (then
      (i64.store (i32.const {CALLBACK}) (local.get $callback))
      (i64.store (i32.const {ARGUMENT}) (local.get $bits))
      (call $host)
      (return (i32.load (i32.const {ARGUMENT})))))
  ;; The size is $rest / 2 ** $shift, and anything within $margin of that reads back as it.
  (local.set $shift
    (i64.sub (i64.const 1076) (i64.and (i64.shr_u (local.get $bits) (i64.const 52)) (i64.const 0x7FF))))
  (if (i64.ne (local.get $bits) (i64.const 0)) (then (local.set $rest (i64.or (i64.const 0x20000000000000)
    (i64.shr_u (i64.shl (local.get $bits) (i64.const 12)) (i64.const 11))))))
  (local.set $margin (i64.extend_i32_u (i64.eqz (local.get $plenty))))
  (block $enough (loop $digit
    (local.set $one (i64.shl (i64.const 1) (local.get $shift)))
    (local.set $digits
      (i64.add (i64.mul (local.get $digits) (i64.const 10)) (i64.shr_u (local.get $rest) (local.get $shift))))
    (local.set $rest (i64.and (local.get $rest) (i64.sub (local.get $one) (i64.const 1))))
    (br_if $enough (i64.eq (local.get $decimals) (local.get $most)))
    (br_if $enough (i64.gt_u (local.get $digits) (i64.sub (local.get $plenty) (i64.const 1))))
    (br_if $enough (i64.lt_u (local.get $rest) (local.get $margin)))
    (br_if $enough (i64.gt_u (i64.add (local.get $rest) (local.get $margin)) (local.get $one)))
    (local.set $rest (i64.mul (local.get $rest) (i64.const 5)))  ;; with the shift, times ten
    (local.set $margin (i64.mul (local.get $margin) (i64.const 5)))
    (local.set $shift (i64.sub (local.get $shift) (i64.const 1)))
    (local.set $decimals (i64.add (local.get $decimals) (i64.const 1)))
    (br $digit)))
  (local.set $digits (i64.add (local.get $digits) (i64.extend_i32_u  ;; a tie goes to the even digit
    (i64.gt_u (i64.add (i64.shl (local.get $rest) (i64.const 1)) (i64.and (local.get $digits) (i64.const 1)))
      (local.get $one)))))
  (block $trimmed (loop $zero
    (br_if $trimmed (i32.or (i64.lt_s (local.get $point) (i64.const 0)) (i64.eqz (local.get $decimals))))
    (br_if $trimmed (i64.ne (i64.rem_u (local.get $digits) (i64.const 10)) (i64.const 0)))
    (local.set $digits (i64.div_u (local.get $digits) (i64.const 10)))
    (local.set $decimals (i64.sub (local.get $decimals) (i64.const 1)))
    (br $zero)))
  (local.set $to (i32.load (i32.const {TOP})))
  (i32.store8 (local.get $to) (i32.const 45))  ;; '-', which a digit replaces if there is no sign
  (local.set $to (call $put_digits
    (i32.add (local.get $to) (i64.lt_s (local.get $bits) (i64.const 0)))
    (local.get $digits) (i32.wrap_i64 (i64.add (local.get $decimals) (i64.const 1)))))
  (if (i64.eqz (local.get $decimals)) (then
    (i32.store16 (local.get $to) (i32.const 0x302E))  ;; ".0"
    (return (call $finish (i32.add (local.get $to) (i32.wrap_i64 (local.get $point)))))))
  (i32.add (local.get $to) (i32.const 1))
  (loop $aside  ;; makes way for the point
    (local.set $to (i32.sub (local.get $to) (i32.const 1)))
    (i32.store8 offset=1 (local.get $to) (i32.load8_u (local.get $to)))
    (br_if $aside (i64.ne (i64.const 0) (local.tee $decimals (i64.sub (local.get $decimals) (i64.const 1))))))
  (i32.store8 (local.get $to) (i32.const 46))  ;; '.'
  (call $finish))

;; Reads a real from a string: a sign and up to 15 digits, with a point among them if $may_point.
;; A double holds all those digits, so one division rounds correctly. Anything else is declined.
;; With $reads_prefix, spaces may come first, and a space ends the number.
(func $real_in (param $string i32) (param $reads_prefix i64) (param $may_point i64) (result f64 i32)
  (local $at i32) (local $end i32) (local $byte i32) (local $count i32)
  (local $digits i64) (local $divisor i64) (local $sign f64)
  (local.set $at (i32.load offset={TEXT} (local.get $string)))
  (local.set $end (i32.add (local.get $at) (i32.load offset={SIZE} (local.get $string))))
  (loop $space
    (local.set $byte (i32.load8_u (local.get $at)))
    (if (i32.and (i32.and (i32.eq (local.get $byte) (i32.const 32)) (i32.wrap_i64 (local.get $reads_prefix)))
          (i32.lt_u (local.get $at) (local.get $end)))
      (then (local.set $at (i32.add (local.get $at) (i32.const 1))) (br $space))))
  (local.set $sign (select (f64.const -1) (f64.const 1) (i32.eq (local.get $byte) (i32.const 45))))  ;; '-'
  (local.set $at (i32.add (local.get $at)
    (i32.or (i32.eq (local.get $byte) (i32.const 45)) (i32.eq (local.get $byte) (i32.const 43)))))  ;; '+'
  (block $read (loop $next
    (br_if $read (i32.ge_u (local.get $at) (local.get $end)))
    (local.set $byte (i32.sub (i32.load8_u (local.get $at)) (i32.const 48)))  ;; '0'
    (local.set $at (i32.add (local.get $at) (i32.const 1)))
    (if (i32.and (i32.lt_u (local.get $byte) (i32.const 10)) (i32.lt_u (local.get $count) (i32.const 15))) (then
      (local.set $digits (i64.add (i64.mul (local.get $digits) (i64.const 10)) (i64.extend_i32_u (local.get $byte))))
      (local.set $divisor (i64.mul (local.get $divisor) (i64.const 10)))
      (local.set $count (i32.add (local.get $count) (i32.const 1)))
      (br $next)))
    (if (i32.and (i32.eq (local.get $byte) (i32.const -2)) (i32.wrap_i64 (local.get $may_point))) (then  ;; '.'
      (local.set $divisor (i64.const 1))
      (local.set $may_point (i64.const 0))
      (br $next)))
    (br_if $read (i32.and (i32.eq (local.get $byte) (i32.const -16)) (i32.wrap_i64 (local.get $reads_prefix))))  ;; ' '
    (local.set $count (i32.const 0))))
  (local.set $sign (f64.mul (local.get $sign) (f64.convert_i64_s (local.get $digits))))
  (if (i64.ne (local.get $divisor) (i64.const 0))
    (then (local.set $sign (f64.div (local.get $sign) (f64.convert_i64_s (local.get $divisor))))))
  (local.get $sign)
  (local.get $count))

;; Reads an integer in the same way. One whose size is above $largest is declined.
(func $integer_in (param $string i32) (param $reads_prefix i64) (param $largest f64) (result i64 i32)
  (local $value f64) (local $is_read i32)
  (call $real_in (local.get $string) (local.get $reads_prefix) (i64.const 0))
  (local.set $is_read)
  (i64.trunc_sat_f64_s (local.tee $value))
  (select (local.get $is_read) (i32.const 0) (f64.le (f64.abs (local.get $value)) (local.get $largest))))

;; Finds the next newline in the input, from the position $at on. INPUT holds a copy of the
;; keyboard's buffer: whole lines of UTF-8, each ending in a newline.
(func $line_end (param $at i64) (result i64 i32) (local $input i32)
  (if (i64.ge_u (local.get $at) (i64.load (i32.const {INPUT_SIZE})))
    (then (return (i64.const 0) (i32.const 0))))
  (local.set $input (i32.load (i32.const {INPUT})))
  (block $found (loop $byte
    (br_if $found (i32.eq (i32.const 10) (i32.load8_u (i32.add (local.get $input) (i32.wrap_i64 (local.get $at))))))
    (local.set $at (i64.add (local.get $at) (i64.const 1)))
    (br $byte)))
  (local.get $at)
  (i32.const 1))

;; Makes a string of the input between two positions.
(func $line (param $start i64) (param $end i64) (result i32 i32) (local $size i32)
  (local.set $size (i32.wrap_i64 (i64.sub (local.get $end) (local.get $start))))
  (if (i32.gt_u (local.get $size) (i32.const {SHORT})) (then
    (if (i32.eqz (i32.and (call $has_space (i64.extend_i32_u (local.get $size))) (call $may_make (local.get $size))))
      (then (return (i32.const 0) (i32.const 0))))))
  (call $finish (call $put_bytes (i32.load (i32.const {TOP}))
    (i32.add (i32.load (i32.const {INPUT})) (i32.wrap_i64 (local.get $start))) (local.get $size)))
  (i32.const 1))
