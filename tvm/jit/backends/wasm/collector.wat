;; The garbage collector: frees the strings and heap blocks that a program can no longer reach.
;; It is a copying collector for strings, and a mark-compact collector for blocks.
;;
;; It runs between slices, when every value is in a cell. state.py drives it, in three steps:
;;   1. "mark" finds and counts all that can be reached from the roots (the stacks and globals).
;;   2. state.py chooses a space for the strings.
;;   3. "move" copies the strings there, and slides the blocks together.
;;
;; A block is known by the index of its first cell, whose low half holds the block's size. A marked
;; block has the tag 255 on that cell. The cell's high half first links the blocks that are still
;; to be scanned, and later holds the block's new index.
;;
;; Names in braces are constants from addresses.py and state.py.

;; The address of a heap cell's payload.
(func $cell (param $index i32) (result i32)
  (i32.add (i32.load (i32.const {HEAP_PAYLOADS})) (i32.shl (local.get $index) (i32.const 3))))

;; The address of a heap cell's tag.
(func $tag (param $index i32) (result i32)
  (i32.add (i32.load (i32.const {HEAP_TAGS})) (local.get $index)))

;; How many cells a block takes, with its header.
(func $extent (param $block i32) (result i32)
  (i32.add (i32.load (call $cell (local.get $block))) (i32.const {BLOCK_HEADER})))

;; Adds to the word at the address $counter.
(func $count (param $counter i32) (param $bytes i64)
  (i64.store (local.get $counter) (i64.add (i64.load (local.get $counter)) (local.get $bytes))))

;; Visits $count cells. It marks what each refers to or, if $is_moving, points it at the new place.
(func $visit (param $payload i32) (param $tag i32) (param $count i32) (param $is_moving i32)
  (local $end i32) (local $kind i32) (local $old i32)
  (local.set $end (i32.add (local.get $tag) (local.get $count)))
  (block $done (loop $cell
    (br_if $done (i32.eq (local.get $tag) (local.get $end)))
    (local.set $kind (i32.load8_u (local.get $tag)))
    (if (i32.eq (local.get $kind) (i32.const {STRING_TAG})) (then
      (local.set $old (i32.load (local.get $payload)))
      (if (local.get $is_moving)
        (then (i32.store (local.get $payload) (call $move_string (local.get $old))))
        (else (call $mark_string (local.get $old))))))
    (if (i32.eq (local.get $kind) (i32.const {BLOCK_TAG})) (then
      (local.set $old (i32.load (local.get $payload)))
      (if (local.get $is_moving)
        (then (i32.store (local.get $payload) (i32.load offset=4 (call $cell (local.get $old)))))
        (else (call $mark_block (local.get $old))))))
    (local.set $tag (i32.add (local.get $tag) (i32.const 1)))
    (local.set $payload (i32.add (local.get $payload) (i32.const 8)))
    (br $cell))))

(func $visit_roots (param $is_moving i32) (local $root i32)
  (local.set $root (i32.const {ROOTS}))
  (loop $array
    (call $visit (i32.load (local.get $root)) (i32.load offset=8 (local.get $root))
      (i32.load offset=16 (local.get $root)) (local.get $is_moving))
    (local.set $root (i32.add (local.get $root) (i32.const 24)))
    (br_if $array (i32.lt_u (local.get $root) (i32.load (i32.const {ROOTS_END}))))))

(func $visit_block (param $block i32) (param $is_moving i32) (local $first i32)
  (local.set $first (i32.add (local.get $block) (i32.const {BLOCK_HEADER})))
  (call $visit (call $cell (local.get $first)) (call $tag (local.get $first))
    (i32.load (call $cell (local.get $block))) (local.get $is_moving)))

;; Marks a string, and adds it to COUNTED and NEEDED, unless it is marked already or is a constant.
(func $mark_string (param $string i32) (local $length i32)
  (if (i32.ge_u (i32.load offset={SEEN} (local.get $string)) (i32.load (i32.const {EPOCH})))
    (then (return)))
  (i32.store offset={SEEN} (local.get $string) (i32.load (i32.const {EPOCH})))
  (call $count (i32.const {COUNTED}) (i64.const {STRING_BYTES}))
  (call $count (i32.const {NEEDED}) (i64.add (i64.const {STRING_HEADER}) (i64.const 8)))
  (if (i32.eq (i32.load offset={AFTER} (local.get $string)) (i32.const {FIXED})) (then (return)))
  (call $count (i32.const {NEEDED}) (i64.load32_u offset={SIZE} (local.get $string)))
  (if (i32.gt_u (local.tee $length (i32.load offset={LENGTH} (local.get $string))) (i32.const {SHORT}))
    (then (call $count (i32.const {COUNTED}) (i64.extend_i32_u (local.get $length))))))

;; Marks a block, and puts it on the PENDING list, unless it is marked already.
(func $mark_block (param $block i32)
  (if (i32.eq (i32.load8_u (call $tag (local.get $block))) (i32.const 255)) (then (return)))
  (i32.store8 (call $tag (local.get $block)) (i32.const 255))
  (i32.store offset=4 (call $cell (local.get $block)) (i32.load (i32.const {PENDING})))
  (i32.store (i32.const {PENDING}) (local.get $block)))

(func $mark (export "mark") (local $block i32)
  (i32.store (i32.const {PENDING}) (i32.const -1))
  (call $visit_roots (i32.const 0))
  (block $done (loop $scan
    (br_if $done (i32.eq (local.tee $block (i32.load (i32.const {PENDING}))) (i32.const -1)))
    (i32.store (i32.const {PENDING}) (i32.load offset=4 (call $cell (local.get $block))))
    (call $count (i32.const {COUNTED}) (i64.add (i64.const {BLOCK_BYTES})
      (i64.mul (i64.extend_i32_u (call $extent (local.get $block))) (i64.const {CELL_BYTES}))))
    (call $visit_block (local.get $block) (i32.const 0))
    (br $scan))))

;; Copies a string if that is still to be done, and gives its new address. The old header becomes
;; a forwarding pointer: its SEEN is EPOCH + 1, and its TEXT is the address of the new header.
(func $move_string (param $old i32) (result i32) (local $new i32) (local $text i32) (local $free i32)
  (if (i32.or (i32.eqz (i32.load (i32.const {MOVES_STRINGS})))
        (i32.eq (i32.load offset={SEEN} (local.get $old)) (i32.const {FIXED})))
    (then (return (local.get $old))))
  (if (i32.eq (i32.load offset={SEEN} (local.get $old)) (i32.load (i32.const {EPOCH}))) (then
    (local.set $new (call $numbered (i64.load offset={NUMBER} (local.get $old)) (local.get $old)))
    (if (i32.ne (i32.load offset={AFTER} (local.get $old)) (i32.const {FIXED})) (then
      (local.set $text (i32.load (i32.const {TOP})))
      (local.set $free (i32.add (call $put_string (local.get $text) (local.get $old)) (i32.const 7)))
      (i32.store (i32.const {TOP}) (i32.and (local.get $free) (i32.const -8)))
      (i32.store offset={TEXT} (local.get $new) (local.get $text))
      (i64.store offset={BEFORE} (local.get $new) (i64.const 0))))
    (i32.store offset={SEEN} (local.get $old) (i32.add (i32.load (i32.const {EPOCH})) (i32.const 1)))
    (i32.store offset={TEXT} (local.get $old) (local.get $new))))
  (i32.load offset={TEXT} (local.get $old)))

;; Three passes over the marked blocks, in order: 0 gives each its new place, 1 corrects the
;; references, and 2 slides it there.
(func $move (export "move")
  (local $pass i32) (local $block i32) (local $new i32) (local $extent i32) (local $tags i32)
  (local.set $tags (call $tag (i32.const 0)))
  (loop $passes
    (local.set $block (local.tee $new (i32.const {FIRST_BLOCK})))
    (block $end (loop $next
      (br_if $end (i32.ge_u (local.get $block) (i32.load (i32.const {HEAP_TOP}))))
      (if (i64.eqz (i64.and (i64.load (i32.add (local.get $tags) (local.get $block))) (i64.const 0x8080808080808080)))
        (then (local.set $block (i32.add (local.get $block) (i32.const 8))) (br $next)))
      (if (i32.ne (i32.load8_u (i32.add (local.get $tags) (local.get $block))) (i32.const 255))
        (then (local.set $block (i32.add (local.get $block) (i32.const 1))) (br $next)))
      (local.set $extent (call $extent (local.get $block)))
      (if (i32.eqz (local.get $pass))
        (then (i32.store offset=4 (call $cell (local.get $block)) (local.get $new))))
      (if (i32.eq (local.get $pass) (i32.const 1))
        (then (call $visit_block (local.get $block) (i32.const 1))))
      (if (i32.eq (local.get $pass) (i32.const 2))
        (then (call $slide (local.get $block) (local.get $new) (local.get $extent))))
      (local.set $block (i32.add (local.get $block) (local.get $extent)))
      (local.set $new (i32.add (local.get $new) (local.get $extent)))
      (br $next)))
    (if (i32.eqz (local.get $pass)) (then (call $visit_roots (i32.const 1))))
    (br_if $passes (i32.lt_u (local.tee $pass (i32.add (local.get $pass) (i32.const 1))) (i32.const 3))))
  (i32.store (i32.const {HEAP_TOP}) (local.get $new)))

;; Removes a block's mark, and moves it down to the index $new.
(func $slide (param $block i32) (param $new i32) (param $extent i32)
  (i32.store offset=4 (call $cell (local.get $block)) (i32.const 0))
  (i32.store8 (call $tag (local.get $block)) (i32.const {INTEGER_TAG}))
  (if (i32.ne (local.get $block) (local.get $new)) (then
    (memory.copy (call $tag (local.get $new)) (call $tag (local.get $block)) (local.get $extent))
    (memory.copy (call $cell (local.get $new)) (call $cell (local.get $block))
      (i32.shl (local.get $extent) (i32.const 3))))))
