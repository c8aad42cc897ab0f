namespace Geodynamics;

/// <summary>The shares of the materials of one <see cref="Material.Mixture"/>.</summary>
/// <param name="Shares">The compositions.</param>
/// <param name="HasBackground">Whether they may add up to less than 1.</param>
internal sealed record MaterialList(Composition[] Shares, bool HasBackground)
{
    // Shares that are typed with a few digits, such as three of 0.333333, still add up.
    private const double Rounding = 1e-5;

    /// <summary>Refuses the first of some samples whose shares cannot be.</summary>
    /// <param name="positions">The place of each sample.</param>
    /// <param name="values">Gives a composition's value in each.</param>
    public void Require(IReadOnlyList<Vector2D> positions, Func<Composition, IReadOnlyList<double>> values)
    {
        var lists = Array.ConvertAll(Shares, share => values(share));
        for (var sample = 0; sample < positions.Count; sample++)
        {
            var (sum, least) = (0.0, 0.0);
            foreach (var list in lists)
                (sum, least) = (sum + list[sample], Math.Min(least, list[sample]));
            var fault =
                least < -Rounding ? "one is negative"
                : sum > 1 + Rounding ? "they add up to more than 1"
                : sum < 1 - Rounding && !HasBackground ? "they add up to less than 1, and the mixture has no background"
                : null;
            if (fault is not null)
                throw Refusal(lists.Select(list => list[sample]), positions[sample], fault);
        }
    }

    private ArgumentException Refusal(IEnumerable<double> values, Vector2D position, string fault) =>
        new(
            $"At {position}, the shares of the materials are "
                + $"[{string.Join(", ", Shares.Zip(values, (share, value) => Invariant($"{share.Name}: {value:G6}")))}]: {fault}."
        );
}
