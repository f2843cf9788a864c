(* The hexagonal lemma: an invertible block of d can be cancelled. *)
From mathcomp Require Import all_ssreflect ssralg matrix.
From Homcert Require Import Reduction.
Import GRing.Theory.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

Section Hexagonal.
Variables (R : ringType) (n p c : nat) (d : 'M[R]_n).

(* The inclusions of part 1 (targets), 2 (sources) and 3 (critical). Their transposes project. *)
Variables (T S : 'M[R]_(n, p)) (K : 'M[R]_(n, c)).

Record splitting : Prop := Splitting {
  onto_targets : [/\ T^T *m T = 1%:M, T^T *m S = 0 & T^T *m K = 0];
  onto_sources : [/\ S^T *m T = 0, S^T *m S = 1%:M & S^T *m K = 0];
  onto_critical : [/\ K^T *m T = 0, K^T *m S = 0 & K^T *m K = 1%:M];
  parts_cover : T *m T^T + S *m S^T + K *m K^T = 1%:M }.

Let d21 := S^T *m d *m T.
Let d23 := S^T *m d *m K.
Let d31 := K^T *m d *m T.
Let d33 := K^T *m d *m K.

Variable u : 'M[R]_p.  (* the inverse of d21 *)

Definition hexagonal_d := d33 - d31 *m u *m d23.
Definition hexagonal_f := K^T - d31 *m u *m S^T.
Definition hexagonal_g := K - T *m u *m d23.
Definition hexagonal_h := T *m u *m S^T.

Local Notation f := hexagonal_f.
Local Notation g := hexagonal_g.
Local Notation h := hexagonal_h.

Hypothesis parts : splitting.
Hypothesis dd : d *m d = 0.
Hypothesis u_left : u *m d21 = 1%:M.
Hypothesis u_right : d21 *m u = 1%:M.

Lemma hexagonal_f_on_parts : [/\ f *m K = 1%:M, f *m T = 0 & f *m d *m T = 0].
Proof.
case: parts => _ [ST _ SK] [KT _ KK] _; split; rewrite !mulmxBl.
- by rewrite KK (inside SK); drop_zeros.
- by rewrite KT (inside ST); drop_zeros.
- by rewrite -[X in _ - X]mulmxA -[X in _ - X]mulmxA [S^T *m _]mulmxA (inside u_left) mulmx1 subrr.
Qed.

(* Those three equations determine f. *)
Lemma hexagonal_f_unique F : F *m K = 1%:M -> F *m T = 0 -> F *m d *m T = 0 -> F = f.
Proof.
move=> FK FT FdT.
have F_parts : F = F *m S *m S^T + K^T.
  by rewrite -[LHS]mulmx1 -(parts_cover parts) !mulmxDr !mulmxA FK FT; drop_zeros.
suff FS : F *m S = - (d31 *m u) by rewrite F_parts FS mulNmx addrC.
have /eqP : F *m S *m d21 + d31 = 0 by rewrite -FdT [in RHS]F_parts !mulmxDl !mulmxA.
by rewrite addr_eq0 -mulNmx => /eqP <-; rewrite (inside u_right) mulmx1.
Qed.

Lemma hexagonal_d_from_f : hexagonal_d = f *m d *m K.
Proof. by rewrite /hexagonal_d !mulmxBl !mulmxA. Qed.

Let homotopy : g *m f + d *m h + h *m d = 1%:M.
Proof.
case: parts => _ [ST _ SK] [KT _ _] cover.
have hh : h *m h = 0 by rewrite !mulmxA (inside ST); drop_zeros.
have g_from_h : g = (1%:M - h *m d) *m K by rewrite mulmxBl mul1mx /g !mulmxA.
have f_from_h : f = K^T *m (1%:M - d *m h) by rewrite mulmxBr mulmx1 !mulmxA.
have kills_targets : (1%:M - h *m d) *m T = 0.
  have := congr1 (mulmx T) u_left; rewrite !mulmxA mulmx1 => hdT.
  by rewrite mulmxBl mul1mx hdT subrr.
have kills_sources : S^T *m (1%:M - d *m h) = 0.
  by rewrite mulmxBr mulmx1 !mulmxA u_right mul1mx subrr.
have -> : g *m f = (1%:M - h *m d) *m (T *m T^T + S *m S^T + K *m K^T) *m (1%:M - d *m h).
  rewrite g_from_h f_from_h.
  move: (1%:M - h *m d) (1%:M - d *m h) kills_targets kills_sources => A B AT SB.
  by rewrite !mulmxDr !mulmxDl !mulmxA AT (inside SB); drop_zeros.
rewrite cover mulmx1 mulmxBr !mulmxBl; drop_zeros.
by rewrite [h *m d *m _]mulmxA (inside dd); drop_zeros; rewrite !subrK.
Qed.

Theorem hexagonal_lemma : reduction d hexagonal_d f g h.
Proof.
case: parts hexagonal_f_on_parts => _ [ST _ SK] _ _ [fK fT fdT].
have -> : hexagonal_d = f *m d *m g.
  by rewrite hexagonal_d_from_f mulmxBr !mulmxA fdT; drop_zeros.
apply: reduction_to_fdg => //.
- by rewrite mulmxBr !mulmxA fK fT; drop_zeros.
- by rewrite !mulmxA fT; drop_zeros.
- by rewrite mulmxBr !mulmxA (inside SK) (inside ST); drop_zeros.
- by rewrite !mulmxA (inside ST); drop_zeros.
Qed.

End Hexagonal.

(* The same, with the cells sorted into the three parts and every matrix written in blocks. *)
Section Blocks.
Variables (R : ringType) (p c : nat).
Variables (d11 d12 d21 d22 u : 'M[R]_p) (d13 d23 : 'M[R]_(p, c)).
Variables (d31 d32 : 'M[R]_(c, p)) (d33 : 'M[R]_c).

Definition row3 k (A B : 'M[R]_(k, p)) (C : 'M_(k, c)) := row_mx A (row_mx B C).
Definition column3 k (A B : 'M[R]_(p, k)) (C : 'M_(c, k)) := col_mx A (col_mx B C).

Let d := column3 (row3 d11 d12 d13) (row3 d21 d22 d23) (row3 d31 d32 d33).

Let T := column3 1%:M 0 0.
Let S := column3 0 1%:M 0.
Let K := column3 0 0 1%:M.

Let row_column k l A B C A' B' C' :
  @row3 k A B C *m @column3 l A' B' C' = A *m A' + B *m B' + C *m C'.
Proof. by rewrite !mul_row_col addrA. Qed.

Let transposes : (T^T = row3 1%:M 0 0) * (S^T = row3 0 1%:M 0) * (K^T = row3 0 0 1%:M).
Proof. by rewrite !tr_col_mx !trmx0 !trmx1. Qed.

Let parts : splitting T S K.
Proof.
split; rewrite !transposes ?row_column; try by drop_zeros.
rewrite !mul_col_mx !add_col_mx; drop_zeros.
rewrite !scalar_mx_block /row3 [RHS]block_mxEv row_mx0; congr col_mx.
by rewrite -block_mxEv block_mxEh col_mx0.
Qed.

Theorem hexagonal_lemma_in_blocks : d *m d = 0 -> u *m d21 = 1%:M -> d21 *m u = 1%:M ->
  reduction d (d33 - d31 *m u *m d23) (row3 0 (- (d31 *m u)) 1%:M)
            (column3 (- (u *m d23)) 0 1%:M) (column3 (row3 0 u 0) 0 0).
Proof.
have Sd : S^T *m d = row3 d21 d22 d23 by rewrite transposes row_column; drop_zeros.
have Kd : K^T *m d = row3 d31 d32 d33 by rewrite transposes row_column; drop_zeros.
have := @hexagonal_lemma _ _ _ _ d _ _ _ u parts.
rewrite /hexagonal_d /hexagonal_f /hexagonal_g /hexagonal_h Sd Kd !row_column; drop_zeros.
rewrite !transposes !mul_col_mx !mul_mx_row; drop_zeros.
by rewrite !opp_row_mx !opp_col_mx !add_row_mx !add_col_mx !row_mx0; drop_zeros.
Qed.

End Blocks.
