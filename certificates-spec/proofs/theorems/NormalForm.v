(* Homology can be read off a d that has at most one entry in any row or column. *)
From mathcomp Require Import all_ssreflect ssralg zmodp matrix.
From Homcert Require Import Reduction.
Import GRing.Theory.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

Section NormalForm.
Variables (R : idomainType) (n : nat) (d : 'M[R]_n).

Definition isolated_entries :=
  forall i j i' j', d i j != 0 -> d i' j' != 0 -> (i == i') = (j == j').

Hypothesis isolated : isolated_entries.

Let row_acts (x : 'cV_n) i j : d i j != 0 -> (d *m x) i 0 = d i j * x j 0.
Proof.
move=> entry; rewrite mxE (bigD1 j) //= big1 ?addr0 // => l; apply: contraNeq.
by rewrite mulf_eq0 negb_or => /andP [other _]; rewrite -(isolated other entry).
Qed.

(* A cycle is any chain that avoids the columns with an entry. *)
Theorem normal_form_cycles x : is_cycle d x <-> forall i j, d i j != 0 -> x j 0 = 0.
Proof.
split=> [dx i j entry|avoids].
  by apply: (mulfI entry); rewrite -row_acts // dx mxE mulr0.
apply/colP => i; rewrite !mxE big1 // => j _.
by have [->|/avoids ->] := eqVneq (d i j) 0; rewrite ?mul0r ?mulr0.
Qed.

(* A boundary is any chain whose coefficient in each row is a multiple of that row's one entry,
   and so 0 in an empty row. *)
Theorem normal_form_boundaries x :
  is_boundary d x <-> exists q, forall i, x i 0 = (\sum_j d i j) * q i.
Proof.
split=> [[y ->]|[q multiple]].
  exists (fun i => if [pick j | d i j != 0] is Some j then y j 0 else 0) => i.
  rewrite mxE mulr_suml; apply: eq_bigr => j _.
  have [->|entry] := eqVneq (d i j) 0; first by rewrite !mul0r.
  case: pickP => [l /(isolated entry)|/(_ j)]; last by rewrite entry.
  by rewrite eqxx => /esym/eqP ->.
exists (\col_j if [pick i | d i j != 0] is Some i then q i else 0).
apply/colP => i; rewrite multiple mxE mulr_suml; apply: eq_bigr => j _; rewrite mxE.
have [->|entry] := eqVneq (d i j) 0; first by rewrite !mul0r.
case: pickP => [l /(isolated entry)|/(_ i)]; last by rewrite entry.
by rewrite eqxx => /eqP ->.
Qed.

End NormalForm.
