(* Graded complexes over a field, and their Betti numbers by ranks. *)
From mathcomp Require Import all_ssreflect ssralg matrix mxalgebra.
From Homcert Require Import Reduction.
Import GRing.Theory.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

Section Betti.
Variable F : fieldType.

(* n k counts the cells of degree k, and d k maps degree k+1 to degree k. *)
Definition boundaries (n : nat -> nat) := forall k, 'M[F]_(n k, n k.+1).

Definition is_complex n (d : boundaries n) := forall k, d k *m d k.+1 = 0.

(* The dimension of the cycles, less that of the boundaries. *)
Definition betti n (d : boundaries n) k : nat :=
  n k - (if k is below.+1 then \rank (d below) else 0) - \rank (d k).

Theorem betti_of_zero n (d : boundaries n) : (forall k, d k = 0) -> forall k, betti d k = n k.
Proof. by move=> zero [|k]; rewrite /betti !zero !mxrank0 !subn0. Qed.

(* One degree of two complexes: A arrives there and B leaves it. If every cycle comes back
   through f and g up to a boundary, the second homology is at least as large as the first. *)
Lemma homology_no_larger a n b a' n' b' (A : 'M[F]_(n, a)) (B : 'M_(b, n))
    (A' : 'M_(n', a')) (B' : 'M_(b', n')) f g f_below g_above h h_below :
  B' *m A' = 0 -> f_below *m B = B' *m f -> A *m g_above = g *m A' ->
  g *m f + A *m h + h_below *m B = 1%:M ->
  (n - \rank B - \rank A <= n' - \rank B' - \rank A')%N.
Proof.
(* Subspaces in mxalgebra are row spaces, hence the transposes. *)
move=> /(congr1 trmx) dd /(congr1 trmx) fd /(congr1 trmx) dg /(congr1 trmx) homotopy.
rewrite !linearD /= !trmx_mul trmx0 trmx1 in dd fd dg homotopy.
rewrite -(mxrank_tr A) -(mxrank_tr B) -(mxrank_tr A') -(mxrank_tr B') -!mxrank_ker.
set Z := kermx B^T; set Z' := kermx B'^T.
have /capmx_idPr boundaries_are_cycles : (A'^T <= Z')%MS by apply/sub_kermxP.
rewrite -(mxrank_cap_compl Z' A'^T) boundaries_are_cycles addKn leq_subLR.
have image : (Z *m f^T <= (Z' :\: A'^T) + A'^T)%MS.
  apply: submx_trans (addsmxS (submx_refl _) (capmxSr Z' _)); rewrite addsmx_diff_cap_eq.
  by apply/sub_kermxP; rewrite -mulmxA -fd mulmxA mulmx_ker mul0mx.
have covered : (Z <= A^T + (Z' :\: A'^T) *m g^T)%MS.
  rewrite -[Z]mulmx1 -homotopy 2!mulmxDr 3![Z *m (_ *m _)]mulmxA.
  rewrite [Z *m B^T]mulmx_ker [0 *m _]mul0mx [_ + 0]addr0.
  apply: addmx_sub; last exact/(submx_trans _ (addsmxSl _ _))/submxMl.
  apply: submx_trans (submxMr _ image) _; rewrite addsmxMr addsmxC.
  by apply: addsmxS => //; rewrite -dg submxMl.
apply: leq_trans (mxrankS covered) (leq_trans (mxrank_adds_leqif _ _) _).
by rewrite leq_add2l mxrankM_maxl.
Qed.

Variables (n m : nat -> nat) (d : boundaries n) (d' : boundaries m).
Variables (f : forall k, 'M[F]_(m k, n k)) (g : forall k, 'M[F]_(n k, m k)).
Variable h : forall k, 'M[F]_(n k.+1, n k).

(* A reduction, degree by degree. Its three side conditions play no part here. *)
Record graded_retraction : Prop := GradedRetraction {
  graded_dd : is_complex d;
  graded_d'd' : is_complex d';
  graded_fd : forall k, f k *m d k = d' k *m f k.+1;
  graded_dg : forall k, d k *m g k.+1 = g k *m d' k;
  graded_fg : forall k, f k *m g k = 1%:M;
  graded_homotopy_0 : g 0%N *m f 0%N + d 0%N *m h 0%N = 1%:M;
  graded_homotopy : forall k, g k.+1 *m f k.+1 + d k.+1 *m h k.+1 + h k *m d k = 1%:M }.

Theorem reduction_keeps_betti : graded_retraction -> forall k, betti d k = betti d' k.
Proof.
case=> dd dd' fd dg fg homotopy_0 homotopy [|k]; apply/eqP; rewrite eqn_leq /betti.
- have nothing_leaves l : (l - 0 = l - \rank (0%R : 'M[F]_(0, l)))%N by rewrite mxrank0.
  rewrite !nothing_leaves; apply/andP; split.
  + apply: (homology_no_larger (f := f _) (h := h _) (f_below := 0) (h_below := 0) _ _ (dg _));
      by rewrite ?mul0mx ?addr0.
  + apply: (homology_no_larger (f := g _) (h := 0) (f_below := 0) (h_below := 0) _ _ (esym (fd _)));
      by rewrite ?mul0mx ?mulmx0 ?addr0 ?fg.
- rewrite (homology_no_larger (dd' k) (fd k) (dg _) (homotopy k)).
  apply: (homology_no_larger (h := 0) (h_below := 0) (dd k) (esym (dg k)) (esym (fd _))).
  by rewrite mul0mx mulmx0 !addr0 fg.
Qed.

End Betti.
