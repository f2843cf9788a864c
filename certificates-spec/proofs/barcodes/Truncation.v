(* The persistent Betti numbers below a degree need no cell above it, and no cycle in it. *)
From Coq Require Import Lia.
From mathcomp Require Import all_ssreflect ssralg ssrint matrix mxalgebra.
From Homcert Require Import VectorField Grading Filtered Persistence.
Import GRing.Theory.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

Section Truncation.
Variables (F : fieldType) (n c top : nat) (d : 'M[F]_n) (level degree : 'I_n -> nat) (kept : 'I_c -> 'I_n).
Local Notation grade := (fun x => Posz (degree x)).

Hypothesis complex : filtered_complex d level grade.
Hypothesis kept_inj : injective kept.
Hypothesis none_above : forall j, (degree (kept j) <= top)%N.
Hypothesis left_out : forall x, x \notin codom kept -> (top < degree x)%N \/ degree x = top /\ forall y, d y x = 0.

Local Notation K := (@inclusion F _ _ kept).
Let d' := mxsub kept kept d.

Let below_top x : (degree x < top)%N -> x \in codom kept.
Proof. by apply: contraTT => /left_out [/ltnW|[-> _]]; rewrite -leqNgt. Qed.

Let sum_over_kept (V : zmodType) (f : 'I_n -> V) : (forall x, x \notin codom kept -> f x = 0) ->
  \sum_x f x = \sum_j f (kept j).
Proof.
move=> zero; rewrite (bigID (mem (codom kept))) /= [X in _ + X]big1 // addr0.
by rewrite -big_uniq ?big_image //; apply/injectiveP.
Qed.

Let faces_kept x j : x \notin codom kept -> d x (kept j) = 0.
Proof.
apply: contraNeq => /(graded_entry (faces_one_degree_down complex)) [lower].
by apply: below_top; rewrite -addn1 lower.
Qed.

Lemma truncation_filtered : filtered_complex d' (level \o kept) (grade \o kept).
Proof.
split=> [|i j|i j]; rewrite ?mxE; [|exact: (faces_no_higher complex) | exact: (faces_one_degree_down complex)].
apply/matrixP => i j; have /matrixP /(_ (kept i) (kept j)) := filtered_dd complex.
rewrite !mxE sum_over_kept => [zero|x /faces_kept ->]; last by rewrite mulr0.
by rewrite -[RHS]zero; apply: eq_bigr => x _; rewrite !mxE.
Qed.

Let same_rank X (Y : pred 'I_n) : (forall x, Y x -> degree x <= top)%N ->
  rank_modulo d X Y = rank_modulo d' (X \o kept) (Y \o kept).
Proof.
move=> low; have KK := inclusion_injective F kept_inj; rewrite /rank_modulo -[RHS](rank_between _ KK KK).
congr (\rank _); apply/matrixP => x y; rewrite only_columns only_rows.
have [/codomP [j ->]|outside] := boolP (y \in codom kept); last first.
  rewrite [RHS]mxE big1 => [|j _]; last by rewrite !mxE; case: eqP outside => [->|]; rewrite ?codom_f ?mulr0.
  case: ifP => // /low; case: (left_out outside) => [|[_ ->]]; last by rewrite if_same.
  by rewrite ltnNge => /negbTE ->.
set A := K *m _; have /matrixP /(_ x j) : A *m K^T *m K = A by rewrite -mulmxA KK mulmx1.
rewrite restrict_columns mxE => ->; rewrite {}/A; set B := _ *m only _.
have [/codomP [i ->]|outside] := boolP (x \in codom kept); last first.
  rewrite faces_kept // !if_same mxE big1 // => i _.
  by rewrite [K _ _]mxE mxE; case: eqP outside => [->|]; rewrite ?codom_f ?mul0r.
have /matrixP /(_ i j) : K^T *m (K *m B) = B by rewrite mulmxA KK mul1mx.
by rewrite restrict_rows mxE => ->; rewrite only_columns only_rows mxE.
Qed.

Lemma truncation_persistence (k : nat) s t : (k < top)%N ->
  persistent_betti d level grade k s t = persistent_betti d' (level \o kept) (grade \o kept) k s t.
Proof.
move=> wanted; have := persistent_by_blocks truncation_filtered k s t; have := persistent_by_blocks complex k s t.
rewrite !same_rank; try by move=> x /andP [/eqP [->] _]; rewrite ?addn1 // ltnW.
have -> : (\sum_x cells_at level grade k s x = \sum_j cells_at level grade k s (kept j))%N.
  rewrite (bigID (mem (codom kept))) /= [X in (_ + X)%N]big1 => [|x].
    by rewrite addn0 -big_uniq ?big_image //; apply/injectiveP.
  by apply: contraNeq; rewrite eqb0 negbK => /andP [/eqP [same] _]; apply: below_top; rewrite same.
by move=> <- /addIn /addIn.
Qed.

End Truncation.
