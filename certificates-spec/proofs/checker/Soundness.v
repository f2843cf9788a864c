(* When the checker accepts, the first complex has the claimed Betti numbers. *)
From Coq Require Import NArith Lia.
From Coq Require List.
From mathcomp Require Import all_ssreflect ssralg zmodp matrix.
From Homcert Require Import Betti Sparse Checker Dense.
Import GRing.Theory.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

(* The complex that a certificate's lists stand for. Past their ends it has no cells. *)
Definition dimension (C : complex) (k : nat) : nat := N.to_nat (cells_in C k).
Definition differential (C : complex) : boundaries [fieldType of 'F_2] (dimension C) :=
  fun k => matrix_of _ _ (List.nth k (boundary C) [::]).

Local Notation loaded M := (in_degree (List.map load M)).

Lemma loaded_nth M k : loaded M k = get [::] (load (List.nth k M [::])).
Proof. by rewrite -(List.map_nth load). Qed.

Lemma differential_dense C k : differential C k = dense _ _ (loaded (boundary C) k).
Proof. by rewrite loaded_nth dense_load. Qed.

Lemma each_degree (test : pred nat) count k :
  List.forallb test (List.seq 0 count) -> test k \/ (count <= k)%coq_nat.
Proof.
move/List.forallb_forall => tested; case: (ltnP k count) => [/ltP ?|/leP]; last by right.
by left; apply/tested/List.in_seq; lia.
Qed.

Lemma shaped_sound count rows columns M :
  shaped count rows columns M -> forall k, rows_below (N.to_nat (rows k)) (loaded M k).
Proof.
case/andP => /PeanoNat.Nat.eqb_eq <- formed k; rewrite loaded_nth.
by case: (each_degree k formed) => [/load_rows_below|past] //; rewrite List.nth_overflow.
Qed.

Lemma zero_on_sound C shift A :
  zero_on C shift A -> forall k m, dense m (dimension C (shift + k)%coq_nat) (A k) = 0.
Proof.
move=> zero k m; case: (each_degree k zero) => [|past]; first exact: vanishes_sound.
by rewrite /dimension /cells_in List.nth_overflow ?thinmx0 // -/(degrees C); lia.
Qed.

Lemma squares_to_zero_sound C :
  complex_shaped C -> squares_to_zero C -> is_complex (differential C).
Proof.
move=> /shaped_sound below /zero_on_sound zero k.
by rewrite !differential_dense -(dense_product (below _)) zero.
Qed.

Lemma step_sound C s : complex_shaped C -> squares_to_zero C -> broken_rule C s = None ->
  [/\ complex_shaped (result s), squares_to_zero (result s)
    & forall k, betti (differential C) k = betti (differential (result s)) k].
Proof.
move=> shape dd; rewrite /broken_rule /broken_identity; set C' := result s.
case: ifP => // /andP [/andP [/andP [/andP [_ shape'] f_shape] g_shape] h_shape].
case: ifP => // dd'; case: ifP => // /zero_on_sound fd; case: ifP => // /zero_on_sound dg.
case: ifP => // /zero_on_sound fg; case: ifP => // /zero_on_sound homotopy _.
have by_d k := dense_product (@shaped_sound _ _ _ _ shape k).
have by_d' k := dense_product (@shaped_sound _ _ _ _ shape' k).
have by_f k := dense_product (@shaped_sound _ _ _ _ f_shape k).
have by_g k := dense_product (@shaped_sound _ _ _ _ g_shape k).
have by_h k := dense_product (@shaped_sound _ _ _ _ h_shape k).
split=> //; apply: (@reduction_keeps_betti _ _ _ _ _ (fun k => dense _ _ (loaded (step_f s) k))
  (fun k => dense _ _ (loaded (step_g s) k)) (fun k => dense _ _ (loaded (step_h s) k))).
split=> [||k|k|k||k]; try exact: squares_to_zero_sound; apply: sum_zero_equal.
- by rewrite !differential_dense -(fd k) dense_sum by_d by_f.
- by rewrite !differential_dense -(dg k) dense_sum by_g by_d'.
- by rewrite -(fg k) dense_sum by_g dense_identity.
- rewrite !differential_dense -(homotopy 0%N) !dense_sum by_f by_h.
  by rewrite dense_zero addr0 dense_identity.
- by rewrite !differential_dense -(homotopy k.+1) !dense_sum by_f by_h by_d dense_identity.
Qed.

Lemma steps_sound rest claim number C :
  complex_shaped C -> squares_to_zero C -> check_steps number C rest claim = Verified ->
  forall k, betti (differential C) k = N.to_nat (List.nth k claim N0).
Proof.
elim: rest number C => [|s rest IH] number C shape dd /=.
  rewrite /check_claim; case: ifP => // /zero_on_sound zero.
  case: List.list_eq_dec => // <- _; apply: betti_of_zero => k.
  by rewrite differential_dense zero.
case accepted: (broken_rule C s) => [//|] later k.
by have [shape' dd' ->] := step_sound shape dd accepted; apply: IH later k.
Qed.

Theorem checker_sound (c : certificate) : check c = Verified ->
  is_complex (differential (first c)) /\
  forall k, betti (differential (first c)) k = N.to_nat (List.nth k (claimed_betti c) N0).
Proof.
rewrite /check; case: ifP => // shape; case: ifP => // dd accepted.
by split; [apply: squares_to_zero_sound | apply: steps_sound accepted].
Qed.
