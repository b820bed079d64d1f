//! One reading of a class, for what needs no more than one.

use super::{By, PackedWord, Piece, Reading};
use crate::grammar::model::{Factor, Model};

impl By {
    fn weight(self, model: &Model) -> Factor {
        match self {
            Self::Entry(n) => model.entries[n as usize].weight,
            Self::WordRule(n) => model.word_rules[n as usize].weight,
            Self::Pattern(n) => model.patterns[n as usize].weight,
            Self::Quoted | Self::Tag(_) => Factor::ONE,
        }
    }
}

impl Reading {
    /// The product of the weights of its pieces.
    pub fn weight(&self, model: &Model) -> Factor {
        let product: f64 = self.pieces.iter().map(|piece| piece.by.weight(model).get()).product();
        Factor::new(product.max(f64::MIN_POSITIVE)).unwrap_or_default()
    }
}

impl PackedWord {
    /// For each root, its heaviest reading, and of those one with the fewest pieces.
    pub fn heaviest(&self, model: &Model) -> Vec<Reading> {
        // For each node, its least cost and size so far, and the cut that has them.
        let mut best: Vec<Option<((f64, u64), usize)>> = vec![None; self.node_count];
        let mut has_improved = true;
        while std::mem::take(&mut has_improved) {
            for node in (0..self.node_count).rev() {
                for (index, cut) in self.cuts[node].iter().enumerate() {
                    let own = (cut.by.map_or(0.0, |by| -by.weight(model).get().ln()), 1_u64);
                    let total = cut.parts().try_fold(own, |(cost, size), part| {
                        let (part, _) = best[part as usize]?;
                        Some((cost + part.0, size.saturating_add(part.1)))
                    });
                    if total.is_some_and(|total| best[node].is_none_or(|best| total < best.0)) {
                        (best[node], has_improved) = (total.map(|total| (total, index)), true);
                    }
                }
            }
        }
        let cut = |node: u32| Some(&self.cuts[node as usize][best[node as usize]?.1]);
        let reading = |root| {
            let (mut pieces, mut pending) = (Vec::new(), vec![(root, None)]);
            while let Some((node, mother)) = pending.pop() {
                let own = cut(node)
                    .and_then(|cut| Some(Piece { by: cut.by?, mother, letters: cut.letters() }));
                let steps = std::iter::successors(cut(node), |step| cut(step.earlier?));
                let below = steps.filter_map(|step| step.last);
                pending.extend(below.map(|(last, place)| (last, Some((pieces.len(), place)))));
                pieces.extend(own);
            }
            Reading { pieces }
        };
        self.roots.iter().map(|&(_, root)| reading(root)).collect()
    }
}
