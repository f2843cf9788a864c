(* The Basic Perturbation Lemma. *)
From mathcomp Require Import all_ssreflect ssralg matrix.
From Homcert Require Import Reduction.
Import GRing.Theory.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

(* Square matrices of any size, even 0, are not a ringType, so powers are defined here. *)
Section Powers.
Variable R : ringType.

Definition power n (A : 'M[R]_n) k := iter k (mulmx A) 1%:M.
Definition series n (A : 'M[R]_n) k := \sum_(i < k) power (- A) i.

Lemma power_shift n m (A : 'M[R]_(n, m)) B k : power (A *m B) k.+1 = A *m power (B *m A) k *m B.
Proof. by elim: k => [|k /= ->]; rewrite /= ?mulmx1 // !mulmxA. Qed.

Lemma power_last n (A : 'M[R]_n) k : power A k.+1 = power A k *m A.
Proof. by have := power_shift 1%:M A k; rewrite !mul1mx mulmx1. Qed.

Lemma power_opp n (A : 'M[R]_n) k : power (- A) k = (-1) ^+ k *: power A k.
Proof.
elim: k => [|k IH]; first by rewrite scale1r.
by rewrite !power_last IH mulmxN exprS mulN1r scaleNr scalemxAl.
Qed.

Lemma series_inverts n (A : 'M[R]_n) k : power A k = 0 ->
  (1%:M + A) *m series A k = 1%:M /\ series A k *m (1%:M + A) = 1%:M.
Proof.
move=> nilpotent.
have telescope : \sum_(i < k) (power (- A) i - power (- A) i.+1) = 1%:M.
  rewrite -(big_mkord xpredT (fun i => power (- A) i - power (- A) i.+1)).
  under eq_bigr do rewrite -opprB.
  by rewrite sumrN telescope_sumr // power_opp nilpotent scaler0 sub0r opprK.
rewrite mulmx_sumr mulmx_suml; split; rewrite -[RHS]telescope; apply: eq_bigr => i _.
  by rewrite /= mulmxDl mul1mx mulNmx opprK.
by rewrite power_last mulmxDr mulmx1 mulmxN opprK.
Qed.

End Powers.

Section Perturbation.
Variables (R : ringType) (n m : nat) (d : 'M[R]_n) (d' : 'M[R]_m).
Variables (f : 'M[R]_(m, n)) (g : 'M[R]_(n, m)) (h delta : 'M[R]_n) (exponent : nat).
Hypothesis r : reduction d d' f g h.
Hypothesis still_complex : (d + delta) *m (d + delta) = 0.
Hypothesis nilpotent : power (delta *m h) exponent = 0.

(* Every later term of either series is zero. *)
Let psi := series (delta *m h) exponent.
Let phi := series (h *m delta) exponent.+1.

Let psi_inverts := series_inverts nilpotent.

Let phi_inverts : (1%:M + h *m delta) *m phi = 1%:M /\ phi *m (1%:M + h *m delta) = 1%:M.
Proof. by apply: series_inverts; rewrite power_shift nilpotent; drop_zeros. Qed.

Let h_psi : h *m psi = phi *m h.
Proof.
have slide : (1%:M + h *m delta) *m h = h *m (1%:M + delta *m h).
  by rewrite mulmxDl mulmxDr mulmxA; drop_zeros.
rewrite -[LHS]mul1mx -phi_inverts.2 mulmxA (inside slide) mulmxA.
by rewrite (inside psi_inverts.1) mulmx1.
Qed.

Let psi_fixes k (X : 'M_(n, k)) : h *m X = 0 -> psi *m X = X.
Proof.
move=> hX; rewrite -[RHS]mul1mx -psi_inverts.2 -mulmxA mulmxDl (inside hX).
by drop_zeros.
Qed.

Let phi_fixes k (X : 'M_(k, n)) : X *m h = 0 -> X *m phi = X.
Proof.
move=> Xh; rewrite -[RHS]mulmx1 -phi_inverts.1 mulmxA mulmxDr mulmxA Xh.
by drop_zeros.
Qed.

(* The new homotopy identity, multiplied by the inverses of phi and psi. *)
Let homotopy_cleared :
  g *m f + (1%:M + h *m delta) *m (d + delta) *m h + h *m (d + delta) *m (1%:M + delta *m h)
  = (1%:M + h *m delta) *m (1%:M + delta *m h).
Proof.
have square : delta *m (d + delta) + (d + delta) *m delta = delta *m delta.
  move: still_complex; rewrite mulmxDl [d *m _]mulmxDr (dd_0 r) add0r => zero.
  by rewrite mulmxDl addrA [_ + d *m delta]addrC zero add0r.
have /= := congr1 (fun X => h *m X *m h) square; rewrite mulmxDr mulmxDl !mulmxA => squeezed.
rewrite ![_ *m (1%:M + _)]mulmxDr ![(1%:M + _) *m _]mulmxDl [(_ + _) *m h]mulmxDl; drop_zeros.
rewrite !mulmxA -addrA [X in g *m f + X]addrACA squeezed !addrA; congr (_ + _).
rewrite mulmxDl mulmxDr -(gf_dh_hd_id r) -!addrA; congr (_ + (_ + _)).
by rewrite addrC -addrA.
Qed.

Theorem basic_perturbation_lemma :
  reduction (d + delta) (d' + f *m delta *m phi *m g) (f *m psi) (phi *m g) (h *m psi).
Proof.
case: r => _ _ fd _ fg _ fh hg hh.
have f_psi_h : f *m psi *m h = 0 by rewrite (inside (psi_fixes hh)).
have perturbed : reduction (d + delta) (f *m psi *m (d + delta) *m (phi *m g))
                           (f *m psi) (phi *m g) (h *m psi).
  apply: reduction_to_fdg => //.
  - by rewrite mulmxA (phi_fixes f_psi_h) (inside (psi_fixes hg)).
  - have /= := congr1 (fun X => phi *m X *m psi) homotopy_cleared.
    rewrite 2![phi *m (_ + _)]mulmxDr 2![(_ + _) *m psi]mulmxDl !mulmxA.
    by rewrite phi_inverts.2 !(inside psi_inverts.1) h_psi; drop_zeros.
  - by rewrite mulmxA f_psi_h mul0mx.
  - by rewrite h_psi mulmxA (inside (phi_fixes hh)) (inside hg) mulmx0.
  - by rewrite mulmxA (inside (psi_fixes hh)) hh mul0mx.
suff <- : f *m psi *m (d + delta) *m (phi *m g) = d' + f *m delta *m phi *m g by [].
have f_phi_g : f *m (phi *m g) = 1%:M by rewrite mulmxA phi_fixes.
rewrite -[LHS]mul1mx -f_phi_g -mulmxA -(dg_gd' perturbed) mulmxDl mulmxDr.
by rewrite [f *m (d *m _)]mulmxA fd (inside f_phi_g) mulmx1 !mulmxA.
Qed.

End Perturbation.
