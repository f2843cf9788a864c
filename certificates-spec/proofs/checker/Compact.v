(* The checks of a vector field over Z2, and the complex that a compact step derives from it. *)
From Coq Require Import Arith Bool List NArith.
From Homcert Require Import Sparse Complex Flow.
Import ListNotations.

Definition pairs_in (field : list pairs) (k : nat) : pairs := nth k field [].
Definition pairs_below (field : list pairs) (k : nat) : pairs :=
  match k with O => [] | S below => pairs_in field below end.

(* F itself, with its values in the degrees of C computed only once. *)
Definition recall {A} (F : nat -> A) (table : list A) (k : nat) : A :=
  match nth_error table k with Some value => value | None => F k end.
Definition each_degree_of {A} (C : complex) (F : nat -> A) : list A := map F (seq 0 (degrees C)).
Definition all_degrees_of (C : complex) (test : nat -> bool) : bool := forallb test (seq 0 (degrees C)).

Inductive derivation := NoField | ClosedPath | Derived (result : complex).

(* With `wanted` false no flow is computed, and the derived complex is of no use. *)
Definition derive (wanted : bool) (C : complex) (d : nat -> operator) (field : list pairs) : derivation :=
  let mark k := mark_pairs (pairs_below field k) (pairs_in field k) in
  let marked := recall mark (each_degree_of C mark) in
  if all_degrees_of C (fun k =>
       snd (marked k) && units (cells_in C k) (cells_in C (S k)) (d k) (pairs_in field k)) then
    let unpaired k := if wanted then unpaired_cells (cells_in C k) (fst (marked k)) else [] in
    let critical := recall unpaired (each_degree_of C unpaired) in
    let follow k := follow_paths (d k) (sources_of (pairs_in field k)) (critical (S k))
                                 (number_critical (fst (marked k)) (critical k)) in
    let followed := recall follow (each_degree_of C follow) in
    if all_degrees_of C (fun k => paths_ended (d k) (sources_of (pairs_in field k)) (critical (S k)) (followed k)) then
      Derived (Complex (each_degree_of C (fun k => count_of (critical k)))
                       (map (fun k => entries_of (fun c => flow (followed k) (d k c)) (critical (S k)))
                            (seq 0 (degrees C - 1))))
    else ClosedPath
  else NoField.

(* The check `inverse` in one degree. The homology does not depend on it. *)
Definition inverts (n : N) (d h : operator) (here : pairs) : bool :=
  let members cell := fetch false (fold_left (fun t p => alter false (fun _ => true) t (key (cell p))) here Leaf) in
  let is_source := members fst in
  let is_target := members snd in
  let on_sources : operator := fun c => if is_source c then [c] else [] in
  let off_targets : operator := fun c => if is_target c then [] else [c] in
  vanishes n (product off_targets h) && vanishes n (sum h (product h on_sources)) &&
  vanishes n (sum (product on_sources (product d h)) on_sources).
