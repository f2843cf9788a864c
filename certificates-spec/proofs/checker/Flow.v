(* One degree of a compact step over Z2: its pairs are ordered along the V-paths, and the flow is
   computed on the cells that are reached. A V-path may be as long as the complex is large, so the
   search keeps its own stack. *)
From Coq Require Import Bool List NArith.
From Homcert Require Import Sparse.
Import ListNotations.

Definition pairs := list (N * N).  (* each a source and its target *)

Inductive mark :=
  | Unpaired
  | Waiting (target : positive)  (* a source that the search has not met *)
  | Opened (target : positive)   (* a source on the V-path that it is following *)
  | Ordered                      (* a source from which every V-path ends *)
  | Flows (value : chain).       (* a cell whose flow is known as well *)

Definition marks := trie mark.
Definition mark_of : marks -> positive -> mark := fetch Unpaired.
Definition set_mark (t : marks) (c : positive) (m : mark) : marks := alter Unpaired (fun _ => m) t c.

Definition is_unpaired (m : mark) : bool := match m with Unpaired => true | _ => false end.
Definition awaited (m : mark) : option positive :=
  match m with Waiting target | Opened target => Some target | _ => None end.
Definition pending (t : marks) (c : positive) : bool := if awaited (mark_of t c) then true else false.

(* The boolean says that no cell was marked twice. *)
Definition mark_each (cell : N * N -> positive) (value : N * N -> mark) :
    pairs -> marks * bool -> marks * bool :=
  fold_left (fun '(t, once) p =>
    let c := cell p in (set_mark t c (value p), once && is_unpaired (mark_of t c))).

(* The targets of this degree are in the pairs below it. *)
Definition mark_pairs (below here : pairs) : marks * bool :=
  mark_each (fun p => key (fst p)) (fun p => Waiting (key (snd p))) here
    (mark_each (fun p => key (snd p)) (fun _ => Flows []) below (Leaf, true)).

Definition unpaired_cells (n : N) (t : marks) : list positive :=
  rev' (snd (N.iter n (fun '(c, found) =>
    (Pos.succ c, if is_unpaired (mark_of t c) then c :: found else found)) (xH, []))).

(* The flow of a critical cell is that cell, by its number among the critical ones. *)
Definition number_critical (t : marks) (critical : list positive) : marks :=
  snd (fold_left (fun '(j, t) c => (Pos.succ j, set_mark t c (Flows [j]))) critical (xH, t)).

Definition occurs_oddly (c : positive) (x : chain) : bool :=
  fold_left (fun odd s => xorb odd (Pos.eqb s c)) x false.

Definition units (rows columns : N) (d : operator) : pairs -> bool :=
  forallb (fun '(s, t) => (s <? rows)%N && (t <? columns)%N && occurs_oddly (key s) (d (key t))).

Definition without (c : positive) (x : chain) : chain :=
  fold_left (fun rest s => if Pos.eqb s c then rest else s :: rest) x [].

(* The same chain, with no cell twice. *)
Definition cancelled (x : chain) : chain :=
  fst (fold_left (fun '(kept, odd) c =>
                    if get false odd c then (c :: kept, update false negb odd c) else (kept, odd))
                 x ([], fold_left (update false negb) x Leaf)).

Definition has_flow (t : marks) : chain -> bool :=
  forallb (fun c => match mark_of t c with Flows _ => true | _ => false end).

Definition flow_of (m : mark) : chain := match m with Flows value => value | _ => [] end.

Definition flow (t : marks) (x : chain) : chain :=
  cancelled (fold_left (fun total c =>
    match mark_of t c with Flows value => rev_append value total | _ => total end) x []).

Section Search.
Variable d : operator.

(* The last mark of a source, from its target and that target's other faces. *)
Variable finish : marks -> positive -> chain -> mark.

(* Coming back to an opened source too early closes a V-path. The search then gives up. *)
Definition visit (c : positive) (stack : list positive) (t : marks) : list positive * marks :=
  let m := mark_of t c in
  match awaited m with
  | None => (stack, t)
  | Some target =>
      let faces := without c (d target) in
      if existsb (pending t) faces then
        match m with
        | Waiting _ => (rev_append faces (c :: stack), set_mark t c (Opened target))
        | _ => ([], t)
        end
      else (stack, set_mark t c (finish t target faces))
  end.

(* Visits until the stack is empty, at most 2^depth times. *)
Fixpoint search (depth : nat) (state : list positive * marks) : list positive * marks :=
  match state, depth with
  | ([], _), _ => state
  | (c :: stack, t), O => visit c stack t
  | _, S less => search less (search less state)
  end.

End Search.

Definition with_flow (reached : bool) (t : marks) (_ : positive) (faces : chain) : mark :=
  if reached && has_flow t faces then Flows (flow t faces) else Ordered.

Definition sources_of (here : pairs) : list positive := fold_left (fun stack p => key (fst p) :: stack) here [].

(* First from the boundaries of the critical cells above, with flows. Then from every source. *)
Definition follow_paths (d : operator) (sources above : list positive) (t : marks) : marks :=
  let faces := fold_left (fun stack c => rev_append (d c) stack) above [] in
  snd (search d (with_flow false) 64 (sources, snd (search d (with_flow true) 64 (faces, t)))).

Definition paths_ended (d : operator) (sources above : list positive) (t : marks) : bool :=
  forallb (fun c => negb (pending t c)) sources && forallb (fun c => has_flow t (d c)) above.

(* The matrix whose j-th column is the image of the j-th of these cells. *)
Definition entries_of (A : operator) (columns : list positive) : list entry :=
  snd (fold_left (fun '(j, entries) c =>
         (N.succ j, fold_left (fun rest r => Entry (Pos.pred_N r) j true :: rest) (A c) entries))
       columns (0%N, [])).

Definition count_of (cells : list positive) : N := fold_left (fun n _ => N.succ n) cells 0%N.
