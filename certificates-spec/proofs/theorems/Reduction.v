(* Reductions: what they do to homology, how they compose, and how they split a complex.
   A complex is one square matrix d on all its cells, acting on column vectors. *)
From mathcomp Require Import all_ssreflect ssralg matrix.
Import GRing.Theory.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

Section Definitions.
Variable R : ringType.

Definition is_cycle n (d : 'M[R]_n) (x : 'cV_n) := d *m x = 0.
Definition is_boundary n (d : 'M[R]_n) (x : 'cV_n) := exists y, x = d *m y.

Variables (n m : nat) (d : 'M[R]_n) (d' : 'M[R]_m).
Variables (f : 'M[R]_(m, n)) (g : 'M[R]_(n, m)) (h : 'M[R]_n).

(* The nine identities of an explicit step. *)
Record reduction : Prop := Reduction {
  dd_0 : d *m d = 0;
  d'd'_0 : d' *m d' = 0;
  fd_d'f : f *m d = d' *m f;
  dg_gd' : d *m g = g *m d';
  fg_id : f *m g = 1%:M;
  gf_dh_hd_id : g *m f + d *m h + h *m d = 1%:M;
  fh_0 : f *m h = 0;
  hg_0 : h *m g = 0;
  hh_0 : h *m h = 0 }.

(* The linear maps f and g pass to cycles modulo boundaries, and are inverse there. *)
Record homology_isomorphism : Prop := HomologyIsomorphism {
  f_keeps_cycles : forall x, is_cycle d x -> is_cycle d' (f *m x);
  g_keeps_cycles : forall x, is_cycle d' x -> is_cycle d (g *m x);
  f_keeps_boundaries : forall x, is_boundary d x -> is_boundary d' (f *m x);
  g_keeps_boundaries : forall x, is_boundary d' x -> is_boundary d (g *m x);
  gf_homologous : forall x, is_cycle d x -> is_boundary d (x - g *m (f *m x));
  fg_homologous : forall x, is_cycle d' x -> is_boundary d' (x - f *m (g *m x)) }.

End Definitions.

(* Products associate to the left, so this rewrites the last two factors of a longer one. *)
Lemma inside (R : ringType) a b c (A : 'M[R]_(a, b)) (B : 'M_(b, c)) C :
  A *m B = C -> forall e (X : 'M_(e, a)), X *m A *m B = X *m C.
Proof. by move=> <- e X; rewrite mulmxA. Qed.

Ltac drop_zeros := rewrite ?(mulmx0, mul0mx, mulmx1, mul1mx, addr0, add0r, oppr0).

Section Theorems.
Variables (R : ringType) (n m : nat) (d : 'M[R]_n).
Variables (f : 'M[R]_(m, n)) (g : 'M[R]_(n, m)) (h : 'M[R]_n).

(* The other identities force d' to be f d g. *)
Lemma reduction_to_fdg :
  d *m d = 0 -> f *m g = 1%:M -> g *m f + d *m h + h *m d = 1%:M ->
  f *m h = 0 -> h *m g = 0 -> h *m h = 0 -> reduction d (f *m d *m g) f g h.
Proof.
move=> dd fg homotopy fh hg hh.
have commute : g *m f *m d = d *m g *m f.
  have := congr1 (mulmx d) homotopy; have := congr1 (mulmx^~ d) homotopy.
  rewrite /= !mulmxDr !mulmxDl !mulmxA (inside dd) dd; drop_zeros; move=> on_right on_left.
  by apply: (addIr (d *m h *m d)); rewrite on_left on_right.
have fd : f *m d = f *m d *m g *m f.
  by have := congr1 (mulmx f) commute; rewrite !mulmxA fg mul1mx.
have dg : d *m g = g *m (f *m d *m g) by rewrite !mulmxA commute (inside fg) mulmx1.
by split=> //; rewrite !mulmxA -fd (inside dd); drop_zeros.
Qed.

Variable d' : 'M[R]_m.
Hypothesis r : reduction d d' f g h.

Theorem reduction_homology : homology_isomorphism d d' f g.
Proof.
case: r => _ _ fd dg fg homotopy _ _ _; split; rewrite /is_cycle.
- by move=> x dx; rewrite mulmxA -fd (inside dx) mulmx0.
- by move=> x dx; rewrite mulmxA dg (inside dx) mulmx0.
- by move=> _ [y ->]; exists (f *m y); rewrite !mulmxA fd.
- by move=> _ [y ->]; exists (g *m y); rewrite !mulmxA dg.
- move=> x dx; exists (h *m x).
  rewrite -{1}[x]mul1mx -homotopy !mulmxDl (inside dx) !mulmxA; drop_zeros.
  by rewrite addrC addKr.
- by move=> x _; exists 0; rewrite mulmxA fg mul1mx subrr mulmx0.
Qed.

Theorem reduction_compose k (d'' : 'M_k) f' g' h' :
  reduction d' d'' f' g' h' -> reduction d d'' (f' *m f) (g *m g') (h + g *m h' *m f).
Proof.
case: r => dd _ fd dg fg homotopy fh hg hh [_ dd' fd' dg' fg' homotopy' fh' hg' hh'].
split=> //; rewrite ?(mulmxDl, mulmxDr) !mulmxA.
- by rewrite (inside fd) mulmxA fd'.
- by rewrite dg (inside dg') mulmxA.
- by rewrite (inside fg) mulmx1.
- rewrite dg (inside fd) mulmxA.
  have <- : g *m (g' *m f' + d' *m h' + h' *m d') *m f + d *m h + h *m d = 1%:M.
    by rewrite homotopy' mulmx1.
  rewrite !mulmxDr !mulmxDl !mulmxA -!addrA; congr (_ + _).
  by rewrite addrCA; congr (_ + _); rewrite addrA addrC.
- by rewrite (inside fh) (inside fg) mulmx1 fh'; drop_zeros.
- by rewrite hg (inside fg) mulmx1 (inside hg'); drop_zeros.
- by rewrite hh hg (inside fh) (inside fg) mulmx1 (inside hh'); drop_zeros.
Qed.

Lemma hdh_h : h *m d *m h = h.
Proof.
case: r => _ _ _ _ _ homotopy _ hg hh.
by rewrite -[RHS]mulmx1 -homotopy !mulmxDr !mulmxA hg hh; drop_zeros.
Qed.

Definition projector (P : 'M[R]_n) := P *m P = P.
Definition orthogonal (P Q : 'M[R]_n) := P *m Q = 0 /\ Q *m P = 0.
Definition in_image (P : 'M[R]_n) (x : 'cV_n) := exists y, x = P *m y.

(* The complex is im(hd) + im(dh) + im(gf), a direct sum, and d and h match the first two. *)
Record decomposition : Prop := Decomposition {
  projectors : [/\ projector (h *m d), projector (d *m h) & projector (g *m f)];
  pairwise_orthogonal : [/\ orthogonal (h *m d) (d *m h), orthogonal (h *m d) (g *m f)
                          & orthogonal (d *m h) (g *m f)];
  sum_to_identity : h *m d + d *m h + g *m f = 1%:M;
  d_then_h : forall x, in_image (h *m d) x -> in_image (d *m h) (d *m x) /\ h *m (d *m x) = x;
  h_then_d : forall x, in_image (d *m h) x -> in_image (h *m d) (h *m x) /\ d *m (h *m x) = x }.

Theorem decomposition_theorem : decomposition.
Proof.
case: r => dd _ fd dg fg homotopy fh hg hh.
have dhdh : d *m h *m d *m h = d *m h by rewrite -[in RHS]hdh_h !mulmxA.
split; rewrite /projector /orthogonal.
- by rewrite !mulmxA hdh_h dhdh (inside fg) mulmx1.
- rewrite !mulmxA (inside dd) (inside hh) (inside dg) (inside fd) !mulmxA.
  by rewrite !(inside fh) (inside hg) hg; drop_zeros.
- by rewrite addrC [h *m d + _]addrC addrA.
- move=> _ [y ->]; rewrite !mulmxA hdh_h; split=> //.
  by exists (d *m y); rewrite mulmxA.
- move=> _ [y ->]; rewrite !mulmxA dhdh; split=> //.
  by exists (h *m y); rewrite mulmxA.
Qed.

End Theorems.
