(* Instances of theorems 1 to 5, over Z. The complex is the projective plane: a triangle, with
   a disc that winds round it twice.

     cell       0   1   2   3        4        5        6
                v0  v1  v2  a        b        c        disc
     boundary               v1 - v0  v2 - v1  v0 - v2  2a + 2b + 2c

   The field pairs v1 with a and v2 with b, so that one V-path has two pairs. What is left is
   v0, c and the disc, whose boundary is 2c: the torsion. *)
From mathcomp Require Import all_ssreflect ssralg zmodp ssrint matrix.
From Homcert Require Import Reduction Hexagonal Perturbation VectorField Grading NormalForm Tables.
Import GRing.Theory.
Local Open Scope ring_scope.

Local Notation entries m n list := (table m n (listed list)).

Local Notation d := (entries 7 7 [:: [0, 3, -1]; [1, 3, 1]; [1, 4, -1]; [2, 4, 1]; [2, 5, -1];
                                     [0, 5, 1]; [3, 6, 2%:Z]; [4, 6, 2%:Z]; [5, 6, 2%:Z]]).
Local Notation d' := (entries 3 3 [:: [1, 2, 2%:Z]]).
Local Notation f := (entries 3 7 [:: [0, 0, 1]; [0, 1, 1]; [0, 2, 1]; [1, 5, 1]; [2, 6, 1]]).
Local Notation g := (entries 7 3 [:: [0, 0, 1]; [3, 1, 1]; [4, 1, 1]; [5, 1, 1]; [6, 2, 1]]).
Local Notation h := (entries 7 7 [:: [3, 1, 1]; [3, 2, 1]; [4, 2, 1]]).

Lemma plane_reduces : reduction d d' f g h.
Proof. by split; multiply_out. Qed.

(* Theorems 1 and 2. *)
Example homology_instance : homology_isomorphism d d' f g.
Proof. exact: reduction_homology plane_reduces. Qed.

Example decomposition_instance : decomposition d f g h.
Proof. exact: decomposition_theorem plane_reduces. Qed.

(* Cancel v1 against a, which leaves v0, v2, b, c and the disc. Then cancel v2 against b. *)
Local Notation d1 := (entries 5 5 [:: [0, 2, -1]; [1, 2, 1]; [1, 3, -1]; [0, 3, 1];
                                      [2, 4, 2%:Z]; [3, 4, 2%:Z]]).
Local Notation f1 := (entries 5 7 [:: [0, 0, 1]; [0, 1, 1]; [1, 2, 1]; [2, 4, 1]; [3, 5, 1];
                                      [4, 6, 1]]).
Local Notation g1 := (entries 7 5 [:: [0, 0, 1]; [2, 1, 1]; [3, 2, 1]; [4, 2, 1]; [5, 3, 1];
                                      [6, 4, 1]]).
Local Notation h1 := (entries 7 7 [:: [3, 1, 1]]).
Local Notation f2 := (entries 3 5 [:: [0, 0, 1]; [0, 1, 1]; [1, 3, 1]; [2, 4, 1]]).
Local Notation g2 := (entries 5 3 [:: [0, 0, 1]; [2, 1, 1]; [3, 1, 1]; [4, 2, 1]]).
Local Notation h2 := (entries 5 5 [:: [2, 1, 1]]).

Example composition_instance : reduction d d' (f2 *m f1) (g1 *m g2) (h1 + g1 *m h2 *m f1).
Proof. by apply: (reduction_compose (d' := d1)); split; multiply_out. Qed.

(* Theorem 3. The targets are a and b, the sources v1 and v2, and d21 is not diagonal. *)
Local Notation zero m n := (entries m n [::]).
Local Notation d13 := (entries 2 3 [:: [0, 2, 2%:Z]; [1, 2, 2%:Z]]).
Local Notation d21 := (entries 2 2 [:: [0, 0, 1]; [0, 1, -1]; [1, 1, 1]]).
Local Notation d23 := (entries 2 3 [:: [1, 1, -1]]).
Local Notation d31 := (entries 3 2 [:: [0, 0, -1]]).
Local Notation d33 := (entries 3 3 [:: [0, 1, 1]; [1, 2, 2%:Z]]).
Local Notation u := (entries 2 2 [:: [0, 0, 1]; [0, 1, 1]; [1, 1, 1]]).

Example hexagonal_instance :
  reduction (column3 (row3 (zero 2 2) (zero 2 2) d13) (row3 d21 (zero 2 2) d23)
                     (row3 d31 (zero 3 2) d33))
            d' (row3 0 (- (d31 *m u)) 1%:M) (column3 (- (u *m d23)) 0 1%:M)
            (column3 (row3 0 u 0) 0 0).
Proof.
have -> : d' = d33 - d31 *m u *m d23 by multiply_out.
apply: hexagonal_lemma_in_blocks; try by multiply_out.
rewrite {1}/column3 2!mul_col_mx !mul_row_col !mul_mx_row !add_row_mx -!col_mx0 -!row_mx0.
by repeat lazymatch goal with
  | |- col_mx _ _ = _ => apply (f_equal2 (@col_mx _ _ _ _))
  | |- row_mx _ _ = _ => apply (f_equal2 (@row_mx _ _ _ _))
  | _ => multiply_out
  end.
Qed.

(* Theorem 4. Start from the paired entries of d alone, and perturb by all the others. *)
Local Notation d0 := (entries 7 7 [:: [1, 3, 1]; [2, 4, 1]]).
Local Notation f0 := (entries 3 7 [:: [0, 0, 1]; [1, 5, 1]; [2, 6, 1]]).
Local Notation g0 := (entries 7 3 [:: [0, 0, 1]; [5, 1, 1]; [6, 2, 1]]).
Local Notation h0 := (entries 7 7 [:: [3, 1, 1]; [4, 2, 1]]).

Example perturbation_instance :
  reduction d d' (f0 *m series ((d - d0) *m h0) 3) (series (h0 *m (d - d0)) 4 *m g0)
            (h0 *m series ((d - d0) *m h0) 3).
Proof.
have unperturbed : reduction d0 (zero 3 3) f0 g0 h0 by split; multiply_out.
have -> : d' = zero 3 3 + f0 *m (d - d0) *m series (h0 *m (d - d0)) 4 *m g0.
  by rewrite /series !big_ord_recl big_ord0 /power /=; multiply_out.
have := @basic_perturbation_lemma _ _ _ _ _ _ _ _ (d - d0) 3 unperturbed.
by rewrite [d0 + _]addrC subrK; apply; rewrite /power /=; multiply_out.
Qed.

(* Theorem 5. *)
Definition source (i : 'I_2) : 'I_7 := inZp (i + 1).
Definition target (i : 'I_2) : 'I_7 := inZp (i + 3).
Definition critical (k : 'I_3) : 'I_7 := inZp (nth 0 [:: 0; 5; 6] k)%N.

Local Ltac each_pair := case=> [[|[|//]] ?].
Local Ltac each_critical := case=> [[|[|[|//]]] ?].
Local Ltac each_cell := case=> [[|[|[|[|[|[|[|//]]]]]]] ?].

Lemma plane_field : vector_field d source target (fun _ => 1).
Proof.
split; last by each_pair; rewrite table_entry.
all: by each_pair; each_pair => // _; apply: val_inj.
Qed.

Lemma plane_order : topological_order d source target val.
Proof. by each_pair; each_pair; rewrite /above table_entry. Qed.

Lemma plane_numbering : numbers_unpaired_cells source target critical.
Proof.
split; first by each_critical; each_critical => // _; apply: val_inj.
by rewrite !codomE !enum_ordSl enum_ord0; each_cell.
Qed.

Lemma plane_flow : is_flow d source target (fun _ => 1) critical f.
Proof.
split=> i; apply/colP => k; rewrite !mxE table_entry.
- by move: i k; each_critical; each_critical.
- by move: i k; each_pair; each_critical.
rewrite summxE big_mkcond; under eq_bigr do rewrite !mxE !table_entry.
by rewrite !big_ord_recl big_ord0; move: i k; each_pair; each_critical.
Qed.

Example vector_field_instance : exists G H, reduction d d' f G H.
Proof.
have <- : flow_boundary d critical f = d'.
  apply/matrixP => i j; rewrite mxE; under eq_bigr do rewrite !mxE !table_entry.
  by rewrite table_entry !big_ord_recl big_ord0; move: i j; each_critical; each_critical.
exact: compact_step_sound (dd_0 plane_reduces) plane_field plane_order plane_numbering plane_flow.
Qed.

Example nilpotency_instance :
  power ((d - paired_d d source target) *m paired_h source target (fun _ => 1)) 3 = 0.
Proof. exact: field_nilpotent plane_field plane_order plane_numbering (@ltn_ord 2). Qed.

Definition degree (s : 'I_7) : int := Posz (nth 0 [:: 0; 0; 0; 1; 1; 1; 2] s)%N.

Example degrees_instance :
  graded (fun s => degree s + 1) degree d /\ forall i, degree (target i) = degree (source i) + 1.
Proof. by split; [each_cell; each_cell; rewrite table_entry | each_pair]. Qed.

Example normal_form_instance : isolated_entries d'.
Proof. by rewrite /isolated_entries; do 4!each_critical; rewrite !table_entry. Qed.
