(* The maps of the vector-field theorem have the degrees that they should. *)
From mathcomp Require Import all_ssreflect ssralg ssrint matrix.
From Homcert Require Import Perturbation Hexagonal VectorField.
Import GRing.Theory.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

Section Graded.
Variable R : ringType.

(* Given a degree for each row and each column, A joins only those of the same degree.
   A map of degree k is one that does so once k is added to the degrees of its columns. *)
Definition graded m n (rows : 'I_m -> int) (columns : 'I_n -> int) (A : 'M[R]_(m, n)) :=
  forall i j, rows i != columns j -> A i j = 0.

Variables (m n : nat) (a : 'I_m -> int) (b : 'I_n -> int).

Lemma graded_add A B : graded a b A -> graded a b B -> graded a b (A + B).
Proof. by move=> gA gB i j apart; rewrite mxE gA ?gB ?addr0. Qed.

Lemma graded_opp A : graded a b A -> graded a b (- A).
Proof. by move=> gA i j apart; rewrite mxE gA ?oppr0. Qed.

Lemma graded_mul l (middle : 'I_l -> int) A B :
  graded a middle A -> graded middle b B -> graded a b (A *m B).
Proof.
move=> gA gB i j apart; rewrite mxE big1 // => k _.
by have [same|/gA ->] := eqVneq (a i) (middle k); rewrite ?mul0r // gB -?same ?mulr0.
Qed.

Lemma graded_transpose A : graded b a A -> graded a b A^T.
Proof. by move=> gA i j apart; rewrite mxE gA // eq_sym. Qed.

Lemma graded_inclusion e : (forall j, a (e j) = b j) -> graded a b (inclusion e).
Proof. by move=> same i j; rewrite !mxE -same; have [->|] := eqVneq i (e j); rewrite ?eqxx. Qed.

Lemma graded_diagonal v : graded a a (diag_mx v).
Proof. by move=> i j; rewrite mxE; have [->|] := eqVneq i j; rewrite ?eqxx. Qed.

Lemma graded_identity : graded a a 1%:M.
Proof. by rewrite -diag_const_mx; apply: graded_diagonal. Qed.

End Graded.

Lemma graded_series (R : ringType) n a (A : 'M[R]_n) k : graded a a A -> graded a a (series A k).
Proof.
move=> /graded_opp gA; apply: big_ind => [i j||[i _] _ /=]; [by rewrite mxE | exact: graded_add |].
by elim: i => [|i]; [apply: graded_identity | apply: graded_mul].
Qed.

Section VectorField.
Variables (R : comRingType) (n p c : nat) (d : 'M[R]_n) (degree : 'I_n -> int) (bound : nat).
Variables (source target : 'I_p -> 'I_n) (inverse : 'I_p -> R) (critical : 'I_c -> 'I_n).
Hypothesis d_lowers : graded (fun s => degree s + 1) degree d.
Hypothesis pairs_adjacent : forall i, degree (target i) = degree (source i) + 1.

Let T : 'M[R]_(n, p) := inclusion target.
Let S : 'M[R]_(n, p) := inclusion source.
Let K : 'M[R]_(n, c) := inclusion critical.
Let u := d21_inverse d source target inverse bound.

Theorem vector_field_degrees :
  [/\ graded (fun k => degree (critical k) + 1) (degree \o critical) (hexagonal_d d T S K u),
      graded (fun k => degree (critical k) + 1) (fun s => degree s + 1) (hexagonal_f d T S K u),
      graded degree (degree \o critical) (hexagonal_g d T S K u)
    & graded degree (fun s => degree s + 1) (hexagonal_h T S u)].
Proof.
have gT : graded degree (degree \o target) T by apply: graded_inclusion.
have gK : graded degree (degree \o critical) K by apply: graded_inclusion.
have gS' : graded (degree \o target) (fun s => degree s + 1) S^T.
  by apply/graded_transpose/graded_inclusion => i /=.
have gK' : graded (fun k => degree (critical k) + 1) (fun s => degree s + 1) K^T.
  exact/graded_transpose/graded_inclusion.
have [gSd gKd] := conj (graded_mul gS' d_lowers) (graded_mul gK' d_lowers).
have gu : graded (degree \o target) (degree \o target) u.
  apply/graded_mul/graded_series/graded_add/graded_opp/graded_identity.
    exact: graded_diagonal.
  exact/(graded_mul (graded_mul gSd gT))/graded_diagonal.
have [g31u g23] := conj (graded_mul (graded_mul gKd gT) gu) (graded_mul gSd gK).
split; last exact: graded_mul (graded_mul gT gu) gS'.
- exact: graded_add (graded_mul gKd gK) (graded_opp (graded_mul g31u g23)).
- exact: graded_add gK' (graded_opp (graded_mul g31u gS')).
- exact: graded_add gK (graded_opp (graded_mul (graded_mul gT gu) g23)).
Qed.

End VectorField.
