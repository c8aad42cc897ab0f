namespace Geodynamics;

// Following a steady state as the parameter changes.
public sealed partial class ModelParameter
{
    // The mesh alone drives a faint flow in a curved layer, which a tighter solve would magnify next to an onset.
    private const double OnsetTolerance = 1e-7;

    // The search for an onset ends with a change of this share of a step, and its error is then far smaller.
    private const double OnsetAccuracy = 1e-5;

    /// <summary>
    /// The steady states from the present value towards another, through folds and along unstable parts, computed as
    /// they are asked for. They end exactly where the parameter leaves the range between the two.
    /// </summary>
    /// <param name="to">The other end of the range.</param>
    /// <param name="start">How to find the first state, and the tolerance of all.</param>
    /// <param name="longestStep">
    /// The largest relative change of the state, or share of the range, between two points.
    /// </param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ConvergenceException">
    /// The branch could not be followed further. The points so far stay valid.
    /// </exception>
    public IEnumerable<BranchPoint> Follow(
        double to,
        SteadyOptions? start = null,
        double longestStep = 0.1,
        CancellationToken cancellationToken = default
    )
    {
        RequireRange(to, longestStep);
        return Points();

        IEnumerable<BranchPoint> Points()
        {
            using var branch = new Branch(
                model,
                Value,
                to,
                start,
                start?.Tolerance ?? new SteadyOptions().Tolerance,
                cancellationToken
            );
            foreach (var point in branch.Points(longestStep))
                yield return branch.Publish(point);
        }
    }

    /// <summary>
    /// Follows the steady state as <see cref="Follow"/> does, to the first point at which its leading growth rate
    /// passes through 0. That is the onset of convection or of an oscillation, or a fold.
    /// </summary>
    /// <returns>That point, or null if the stability stays the same over the range.</returns>
    public BranchPoint? FindOnset(
        double to,
        SteadyOptions? start = null,
        double longestStep = 0.1,
        CancellationToken cancellationToken = default
    )
    {
        RequireRange(to, longestStep);
        using var branch = new Branch(model, Value, to, start, OnsetTolerance, cancellationToken);
        (PathPoint Point, double Growth)? last = null;
        foreach (var point in branch.Points(longestStep))
        {
            var growth = branch.GrowthRate(point);
            if (last is var (before, growthBefore) && growth > 0 != growthBefore > 0)
            {
                var share = FindZero(
                    trial => branch.GrowthRate(branch.Between(before, point, trial)),
                    growthBefore,
                    growth
                );
                return branch.Publish(branch.Between(before, point, share));
            }

            last = (point, growth);
        }

        return null;
    }

    /// <summary>
    /// The zero between 0 and 1 by the Illinois rule (Dowell and Jarratt, 1971). MathNet's finders would also ask for a
    /// value smaller than its noise.
    /// </summary>
    private static double FindZero(Func<double, double> function, double atZero, double atOne)
    {
        var (kept, newest) = ((Place: 0.0, Value: atZero), (Place: 1.0, Value: atOne));
        while (true)
        {
            var place = double.Lerp(newest.Place, kept.Place, newest.Value / (newest.Value - kept.Value));
            if (Math.Abs(place - newest.Place) < OnsetAccuracy)
                return place;
            var value = function(place);
            kept = value > 0 == newest.Value > 0 ? (kept.Place, kept.Value / 2) : newest;
            newest = (place, value);
        }
    }

    private void RequireRange(double to, double longestStep)
    {
        Require.That(to != Value && double.IsFinite(to), to, "be finite, and differ from the present value", "end");
        Require.That(longestStep is > 0 and <= 1, longestStep, "be above 0 and at most 1", nameof(longestStep));
    }
}
