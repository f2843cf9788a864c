(* The persistent Betti number of degree 0, from s to t, is the number of objects at t that have a
   pixel at s. *)
From Coq Require Import NArith Lia.
From Coq Require List.
From mathcomp Require Import all_ssreflect ssralg zmodp ssrint matrix mxalgebra.
From Homcert Require Import Filtered Persistence Dense Pixels Points Frame FrameFacts Cubical CubicalCells.
From Homcert Require Import Skeleton FloodFill ObjectCount Grey Named Grid GridCells GridComplex.
Import GRing.Theory.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

(* Let the rows of B join just those cells of V that have one label. Then modulo B, a part X of V
   has a dimension for each label that it meets. *)
Lemma rank_counts_labels (F : fieldType) n k (B : 'M[F]_n) (V X : pred 'I_n) (label : 'I_n -> nat)
    (L := \matrix_(x < n, o < k) (V x && (label x == o))%:R) :
  subpred X V -> (forall x, V x -> label x < k)%N -> B *m only V = B -> B *m L = 0 ->
  (forall C : 'M_n, B *m C = 0 -> forall x y j, V x -> V y -> label x = label y -> C x j = C y j) ->
  (\rank (only X + B)%MS - \rank B = \sum_(o < k) [exists x, X x && (label x == o)])%N.
Proof.
move=> part bounded inV BL constant; rewrite -(mxrank_mul_ker (only X + B)%MS L).
have -> : \rank ((only X + B) :&: kermx L)%MS = \rank B.
  apply/eqmx_rank; rewrite sub_capmx addsmxSr (introT sub_kermxP BL) !andbT submxE.
  set U := (_ :&: _)%MS; have /sub_kermxP UL : (U <= kermx L)%MS by apply: capmxSr.
  have /submxP [Y UV] : (U <= only V)%MS.
    apply: submx_trans (capmxSl _ _) _; rewrite addsmx_sub -inV submxMl andbT.
    by rewrite -(@only_same _ _ (fun x => X x && V x)) -?only_both ?submxMl // => x; apply/andb_idr/part.
  pose W := \matrix_(o < k, j < n) if [pick x | V x && (label x == o)] is Some x then cokermx B x j else 0.
  have through : only V *m cokermx B = only V *m (L *m W).
    apply/matrixP => x j; rewrite !only_rows; case: ifP => // there.
    rewrite [RHS]mxE (bigD1 (Ordinal (bounded x there))) //= big1 => [|o other].
      rewrite [L _ _]mxE [W _ _]mxE there eqxx mul1r addr0 /=.
      case: pickP => [y /andP [? /eqP ?]|/(_ x)]; last by rewrite there eqxx.
      exact: (constant _ (mulmx_coker B)).
    by rewrite [L _ _]mxE eq_sym [_ == _](negbTE other) andbF mul0r.
  by rewrite UV -mulmxA through 2!mulmxA -UV UL mul0mx.
rewrite addnK addsmxMr BL addsmx0 -(rank_only F); apply/eqmx_rank/andP; split.
  apply/submxP; exists (only X *m L); apply/matrixP => x o; rewrite only_columns only_rows mxE.
  case: existsP => // none; case: ifP => // there; case: eqP => [same|]; rewrite ?andbF //.
  by case: none; exists x; rewrite there same /=.
apply/row_subP => o.
have [/existsP [x /andP [there /eqP same]]|/negbTE none] := boolP [exists x, X x && (label x == o)].
  apply: (eq_row_sub x); apply/rowP => j; rewrite mxE only_rows !mxE there part // same.
  by rewrite (introT existsP) ?val_eqE; [case: (o == j) | exists x; rewrite there same /=].
by rewrite [row _ _](_ : _ = 0) ?sub0mx //; apply/rowP => j; rewrite !mxE none mul0rn.
Qed.

Section Objects.
Variables (g : grey_image) (s t : N).
Hypotheses (in_order : (s <= t)%num) (early : (t < never g)%num).

Local Notation at_ := (grid_cell g).
Local Notation cells k r := (cells_at (grid_level g) (grid_degree g) (Posz k) (N.to_nat r)).
Let m := mask_up_to g t.
Let objects := objects_of m.
Let complete := objects_of_all m.

Let cellsP k r x : (r < never g)%num -> reflect (List.In (at_ x) (listed (mask_up_to g r) k)) (cells k r x).
Proof.
move=> level; apply: (iffP andP) => [[/eqP [<-]]|/in_listed [/(cells_up_to _ _ _ level) [_ low] <-]].
  by rewrite -leb_leq in_listed -cells_up_to // => /N.leb_le; have := grid_cell_listed x.
by rewrite -leb_leq; split=> //; apply/N.leb_le.
Qed.

Let in_grid k r c : (r < never g)%num -> List.In c (listed (mask_up_to g r) k) -> exists2 x, c = at_ x & cells k r x.
Proof.
move=> level there; have /in_listed [/(cells_up_to _ _ _ level) [/grid_cell_onto [x same] _] _] := there.
by exists x => //; apply/cellsP; rewrite -?same.
Qed.

Let edge_ends e v w : cells 1%N t e -> faces_of (at_ e) = [:: v; w] -> exists a b,
  [/\ v = at_ a, w = at_ b, cells 0%N t a, cells 0%N t b
    & forall k (C : 'M_(_, k)) j, ((grid_d g)^T *m C) e j = C a j + C b j].
Proof.
move=> /(cellsP _ _ early) edge ends; have := fun c => faces_listed _ _ _ c edge; rewrite ends => closed.
have [a at_a ?] := in_grid early (closed v (or_introl erefl)).
have [b at_b ?] := in_grid early (closed w (or_intror (or_introl erefl))).
exists a, b; split=> // k C j; rewrite mxE.
rewrite (eq_bigr (fun i => (a == i)%:R * C i j + (b == i)%:R * C i j)) => [|i _]; last first.
  by rewrite !mxE ends at_a at_b /= addn0 natrD !(inj_eq (@grid_cell_inj g)) mulrDl.
rewrite big_split; congr (_ + _); [rewrite (bigD1 a) // | rewrite (bigD1 b) //].
all: by rewrite eqxx mul1r big1 => [|i]; [apply: addr0 | rewrite eq_sym => /negbTE ->; rewrite mul0r].
Qed.

Let touches_later p v : touches (mask_up_to g s) p v -> touches m p v /\ (rank_of g p <=? s)%num.
Proof.
case=> /foreground_where [inside low] box; split=> //; split.
  by apply/foreground_where; split=> //; move/N.leb_le: low => ?; apply/N.leb_le; lia.
by move: box; rewrite /m /mask_up_to /mask_of; case: grey_size.
Qed.

Theorem persistence_counts_objects :
  image_persistence g 0 (N.to_nat s) (N.to_nat t) = count (has (fun p => (rank_of g p <=? s)%num)) objects.
Proof.
have earlier : (s < never g)%num by lia.
have /fin_all_exists [label piece] x :
    exists o, cells 0%N t x -> (o < size objects)%N /\ in_piece m objects (at_ x) o.
  have [/(vertex_in_piece m _ complete) [o [/ltP ? ?]]|_] := cellsP 0 x early; by [exists o | exists 0%N].
have [_ lower down] := grid_is_filtered g; rewrite /image_persistence /persistent_betti /cycles_at.
rewrite (adds_eqmx (capmx_idPl _) (eqmx_refl _)); last first.
  apply/sub_kermxP/matrixP => x y; rewrite only_rows [RHS]mxE mxE; case: ifP => // /andP [/eqP vertex _].
  by apply: down; rewrite vertex /grid_degree -PoszD addn1.
have part : subpred (cells 0%N s) (cells 0%N t).
  by move=> x /andP [vertex low]; rewrite /cells_at vertex (leq_trans low) // -leb_leq; apply/N.leb_le.
rewrite (@rank_counts_labels _ _ (size objects) _ (cells 0%N t) _ label part) => [|x /piece []||| C zero x y j] //.
- rewrite -sum1_count (big_nth [::]) big_mkord [RHS]big_mkcond; apply: eq_bigr => o _; congr nat_of_bool.
  apply/existsP/hasP => [[x /andP [there /eqP same]]|[p /InP here low]].
    have /in_listed [+ /vertex_shape [v at_v]] := cellsP _ _ earlier there.
    rewrite at_v => /vertex_touched [p /touches_later [touch low]]; exists p => //.
    have /List.in_concat [object [/(List.In_nth _ _ [::]) [i [_ <-]] here]] := complete.2.2 p touch.1.
    suff: i = label x by rewrite same -nthE => <-; apply/InP.
    by apply: (one_piece m _ complete _ (piece x (part x there)).2); exists p, v.
  rewrite -nthE in here; have on : foreground m p.
    by have [? [_ /(_ p) members]] := nth_is_object m _ complete here; case/members: here.
  have [|x at_x there] := @in_grid 0 s (doubled p) earlier.
    apply/in_listed; rewrite vertex_touched vertex_shape; split; exists p => //.
    by apply/touches_itself/foreground_where; case/foreground_where: on.
  exists x; rewrite there; apply/eqP/(one_piece m _ complete (piece x (part x there)).2).
  by exists p, p; split=> //; split=> //; apply: touches_itself.
- apply/matrixP => e x; rewrite only_columns !only_rows mxE; case: ifPn => // outside.
  case: ifP => // /andP [/eqP edge low].
  apply/esym; apply: contraNeq outside => face; have /addIr vertex := etrans (graded_entry down face) edge.
  by rewrite /cells_at vertex (leq_trans (lower _ _ face)).
- apply/matrixP => e o; rewrite -mulmxA only_rows [RHS]mxE; case: ifP => // edge.
  have [v [w [ends together]]] := edge_in_one_piece m _ complete _ (cellsP _ _ early edge).
  have [a [b [at_a at_b va vb ->]]] := edge_ends edge ends; rewrite at_a at_b in together.
  by rewrite !mxE va vb (together _ _ (piece a va).2 (piece b vb).2) self_cancels.
move=> vx vy same; pose f c := \sum_(i | at_ i == c) C i j.
have value a : f (at_ a) = C a j by apply: big_pred1 => b; apply/inj_eq/grid_cell_inj.
rewrite -!value; apply: (piece_connected m _ complete f _ _ _ _ (piece x vx).2); last by rewrite same; case: (piece y).
move=> _ v w /(in_grid early) [e -> edge] /(edge_ends edge) [a [b [-> -> _ _ sum]]].
have /matrixP /(_ e j) := zero; rewrite -mulmxA only_rows [cells_at _ _ _ _ _]edge sum mxE !value.
by rewrite -(self_cancels (C b j)) => /addIr.
Qed.

End Objects.
