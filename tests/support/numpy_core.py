"""The C core's algorithms as the textbooks state them, in plain numpy."""

import numpy as np


def dtw_distances(templates, query, band):
    points = len(query)
    cost = ((templates[:, :, None].astype(float) - query) ** 2).sum(axis=-1)
    total = np.full((len(templates), points + 1, points + 1), np.inf)
    total[:, 0, 0] = 0
    for i in range(points):
        for j in range(max(0, i - band), min(points, i + band + 1)):
            before = np.min([total[:, i, j], total[:, i, j + 1], total[:, i + 1, j]], axis=0)
            total[:, i + 1, j + 1] = cost[:, i, j] + before
    return total[:, -1, -1]


def complement_coded(rows):
    return np.hstack([rows, 1 - rows]).astype(float)


def choice_values(weights, coded, choice):
    return np.minimum(weights, coded).sum(axis=1) / (choice + weights.sum(axis=1))


def artmap_learn(rows, labels, vigilance, choice, rate, tracking):
    """The weights, and the category of each row."""
    weights, owners, categories = np.empty((0, 2 * rows.shape[1])), [], []
    for coded, label in zip(complement_coded(rows), labels, strict=True):
        needed = vigilance
        for category in np.argsort(-choice_values(weights, coded, choice), kind="stable"):
            shared = np.minimum(weights[category], coded)
            if (match := shared.sum() / coded.sum()) < needed:
                continue
            if owners[category] == label:
                weights[category] = rate * shared + (1 - rate) * weights[category]
                break
            needed = match + tracking
        else:
            category, weights = len(owners), np.vstack([weights, coded])
            owners.append(label)
        categories.append(category)
    return weights, categories


def labelled_rows(random, count, features):
    """Overlapping clusters on a coarse grid, where sums are exact and ties are common."""
    labels = random.integers(0, 5, count)
    rows = random.random((5, features))[labels] + random.normal(0, 0.2, (count, features))
    return np.rint(rows.clip(0, 1) * 16) / 16, labels


def wandering_series(random, count, points, channels):
    """Random walks on a grid, where distances are exact and ties are common."""
    return random.integers(-2, 3, (count, points, channels)).cumsum(axis=1) / 8
