(* Cancels the pairs of a field in a filtered complex over Z2, under the rule `filtration` or its
   mirror image. The cells of all degrees have one set of names, and keep them from step to step. *)
From Coq Require Import Bool List NArith.
From Homcert Require Import Sparse Flow Checker Points.
Import ListNotations.

Inductive checked (A : Type) := Fails (broken : rule) | Gives (value : A).
Arguments Fails {A}.
Arguments Gives {A}.

Notation "'obtain' x 'from' attempt ; rest" := (match attempt with Fails broken => Fails broken | Gives x => rest end)
  (at level 200, x name, attempt at level 100, right associativity).

Definition named_pairs := list (positive * positive).  (* each a source and its target *)

Definition fill {A B} (default : B) (place : A -> positive) (value : A -> B) : list A -> trie B -> trie B :=
  fold_left (fun t a => alter default (fun _ => value a) t (place a)).

(* The other cells, if each of the paired ones is there and is listed once. *)
Definition leave_out (paired cells : list positive) : checked (list positive) :=
  let take '(free, fine) c := (alter false (fun _ => false) free c, fine && fetch false free c) in
  let (free, fine) := fold_left take paired (fill false id (fun _ => true) cells Leaf, true) in
  require fine else Fails Field; Gives (those (fetch false free) cells).

Definition transposed (cells : list positive) (d : operator) : trie chain :=
  fold_left (fun t c => fold_left (alter [] (cons c)) (d c) t) cells Leaf.

(* The mirror image of the rule is the rule, for the transposed d and the opposite order. *)
Section Direction.
Variables (d : operator) (no_later : positive -> positive -> bool) (field : named_pairs) (critical : list positive).

Definition waiting : marks := fill Unpaired fst (fun p => Waiting (snd p)) field Leaf.

Definition known (t : marks) : marks :=
  fill Unpaired id (fun c => Flows [c]) critical (fill Unpaired snd (fun _ => Flows []) field t).

(* Here the search leaves at each source the latest target on its V-paths. `obeys` checks that. *)
Definition with_latest (t : marks) (target : positive) (faces : chain) : mark :=
  let later latest c := if no_later c latest then latest else c in
  Flows [fold_left (fun latest face => fold_left later (flow_of (mark_of t face)) latest) faces target].

Definition obeys (reach : marks) : bool :=
  let bounds latest := forallb (fun face => forallb (fun c => no_later c latest) (flow_of (mark_of reach face))) in
  forallb (fun '(source, target) =>
    forallb (fun face => no_later face source) (d target) &&
    match flow_of (mark_of reach source) with
    | [latest] => no_later target latest && bounds latest (d target)
    | _ => false
    end) field &&
  forallb (fun c => bounds c (d c)) critical.

(* The boundaries of the critical cells in the smaller complex. *)
Definition flowed : checked (trie chain) :=
  require forallb (fun '(source, target) => occurs_oddly source (d target)) field else Fails Field;
  let sources := image_of fst field in
  let start := waiting in
  let followed := follow_paths d sources critical (known start) in
  require paths_ended d sources critical followed else Fails Nilpotency;
  require obeys (snd (search d with_latest 64 (sources, start))) else Fails Filtration;
  Gives (fill [] id (fun c => flow followed (d c)) critical Leaf).

End Direction.

(* The cells that are left, their boundaries, and the bars so far: a degree, a birth and a death. *)
Record stage := Stage { live : list positive; faces : operator; found : list (nat * (N * N)) }.

Section Stages.
Variables (rank : positive -> N) (degree : positive -> nat).

Definition reduced (mirrored : bool) (C : stage) (field : named_pairs) (critical : list positive) :
    checked (trie chain) :=
  if mirrored then
    obtain cofaces from flowed (fetch [] (transposed (live C) (faces C))) (fun a b => (rank b <=? rank a)%N)
                               (image_of (fun p => (snd p, fst p)) field) critical;
    Gives (transposed critical (fetch [] cofaces))
  else flowed (faces C) (fun a b => (rank a <=? rank b)%N) field critical.

Definition bars_of (field : named_pairs) : list (nat * (N * N)) :=
  image_of (fun p => (degree (fst p), (rank (fst p), rank (snd p))))
           (those (fun p => (rank (fst p) <? rank (snd p))%N) field).

Definition cancel (mirrored : bool) (field : named_pairs) (C : stage) : checked stage :=
  obtain critical from leave_out (rev_append (image_of fst field) (image_of snd field)) (live C);
  obtain d from reduced mirrored C field critical;
  Gives (Stage critical (fetch [] d) (rev_append (bars_of field) (found C))).

Definition is_cycle (C : stage) (c : positive) : bool := match faces C c with [] => true | _ => false end.

(* What the bars below this degree need: no cell above it, and in it none without a boundary. *)
Definition cut (top : nat) (drop_cycles : bool) (C : stage) : stage :=
  let needed c := match PeanoNat.Nat.compare (degree c) top with
                  | Lt => true
                  | Eq => negb (drop_cycles && is_cycle C c)
                  | Gt => false
                  end in
  Stage (those needed (live C)) (faces C) (found C).

(* A cell that is left at the end never dies. *)
Definition all_bars (never : N) (C : stage) : checked (list (nat * (N * N))) :=
  require forallb (is_cycle C) (live C) else Fails NormalForm;
  Gives (rev_append (image_of (fun c => (degree c, (rank c, never))) (those (fun c => (rank c <? never)%N) (live C)))
                    (found C)).

End Stages.
