namespace FemCore;

/// <summary>
/// Solves any problem to an accuracy in some quantities. On each mesh it solves at two successive degrees, and takes
/// the difference as the error of the better. Two degrees can agree by chance, so the estimate is never below the last
/// mesh's error times the fall of the indicators. Then it refines where the indicators are largest.
/// </summary>
/// <typeparam name="T">The kind of solution.</typeparam>
/// <param name="solve">Solves on a mesh at a degree, from a nearby solution or from none.</param>
/// <param name="indicators">The square of each cell's error in a solution.</param>
/// <param name="quantities">The numbers that are to be accurate.</param>
public sealed class AdaptiveSolver<T>(
    Func<Mesh, int, T?, T> solve,
    Func<T, IReadOnlyList<double>> indicators,
    Func<T, IReadOnlyList<double>> quantities
)
    where T : class
{
    // The cells grow by a factor in this range, which follows from the rate at which the error should fall.
    private const double SmallestGrowth = 1.3;
    private const double LargestGrowth = 2;
    private const double Margin = 0.3;

    // A solution that two degrees disagree on by this much may be on the wrong branch, and is no guess for the next.
    private const double Unresolved = 0.05;
    private const double Resolved = 0.005;
    private const int MostFailures = 3;
    private const int SafestDegree = 4;
    private const int HighestDegree = 7;
    private const string Stalled =
        "the error no longer falls, because of round-off, a singularity, or a quantity that is zero.";

    // The search has stalled once so many times the cells have not halved the error.
    private const double GrowthWithoutGain = 12;
    private const double Negligible = 1e-3;

    /// <summary>
    /// The relative error that the solves themselves leave, below which no estimate falls. The default is 1e-12.
    /// </summary>
    public double Noise { get; init; } = 1e-12;

    /// <summary>Is told the result on each mesh.</summary>
    public IProgress<ErrorEstimate<T>>? Progress { get; init; }

    /// <summary>Refines a mesh until the accuracy is met. A coarse one is best, since no cell gets larger.</summary>
    /// <exception cref="AccuracyException{T}">It cannot be met. The exception has the best solution.</exception>
    public ErrorEstimate<T> Solve(Mesh start, Accuracy accuracy, CancellationToken cancellationToken = default)
    {
        using var cancellation = Parallelism.CancelWith(cancellationToken);
        var wanted = accuracy.Degree
            ?? Math.Clamp((int)Math.Round(1 - Math.Log10(accuracy.RelativeError)), SafestDegree, HighestDegree);
        var degree = wanted;
        var grid = new BisectedMesh(start);
        Round? last = null,
            best = null,
            lastGain = null;
        for (var failures = 0; ; )
        {
            Round? round = null;
            try
            {
                round = Compare(grid.Mesh, degree, last);
            }
            catch (ArithmeticException) when (degree > SafestDegree && accuracy.Degree is null)
            {
                // A high degree overshoots on cells that are too coarse, so it waits for finer ones.
                degree = SafestDegree;
                continue;
            }
            catch (ArithmeticException exception) when (best is not null || failures < MostFailures)
            {
                // The mesh may be too coarse for a solution.
                if (++failures > MostFailures)
                    throw new AccuracyException<T>(
                        accuracy,
                        $"a solve failed. {exception.Message}",
                        best!.Result,
                        exception
                    );
            }

            if (round is not null)
            {
                Progress?.Report(round.Result);
                if (round.IsConfirmed && round.Error <= accuracy.RelativeError)
                    return round.Result;
                best = best is not { IsConfirmed: true } || round.Error < best.Error ? round : best;
                lastGain = lastGain is not { IsConfirmed: true } || round.Error < lastGain.Error / 2 ? round : lastGain;
                if (round.Result.Unknowns > GrowthWithoutGain * lastGain.Result.Unknowns && round.Error < Unresolved)
                    throw new AccuracyException<T>(accuracy, Stalled, best.Result);
            }

            last = round;
            var finer = round is null ? grid.Adapt(_ => 2) : Refine(grid, round, degree, accuracy);
            degree = round?.Error < Resolved ? wanted : degree;
            var isStuck = finer.Mesh.Cells.Count == grid.Mesh.Cells.Count;
            if (best is not null && (isStuck || UnknownsOn(finer.Mesh, degree) > accuracy.MaximumUnknowns))
            {
                var limit = isStuck
                    ? "the smallest size of a cell"
                    : Invariant($"the budget of {accuracy.MaximumUnknowns:N0} unknowns");
                throw new AccuracyException<T>(accuracy, $"a finer mesh would pass {limit}.", best.Result);
            }

            grid = finer;
        }
    }

    private static int UnknownsOn(Mesh mesh, int degree) => FunctionSpace.Continuous(mesh, degree).DofCount;

    private static double Difference(IReadOnlyList<double> first, IReadOnlyList<double> second) =>
        first.Zip(second, (x, y) => x == y ? 0 : Math.Abs(x - y) / Math.Max(Math.Abs(x), Math.Abs(y))).Max();

    private static BisectedMesh Refine(BisectedMesh grid, Round round, int degree, Accuracy accuracy)
    {
        var needed = Math.Pow(round.Error / (Margin * accuracy.RelativeError), 1.0 / (degree - 2));
        var cells = Math.Clamp(needed, SmallestGrowth, LargestGrowth) * grid.Mesh.Cells.Count;
        var changes = grid.Equidistribute(round.Indicators, cells, gain: Math.Pow(2, Math.Max(2, degree - 2)));
        return grid.Adapt(cell => changes[cell]);
    }

    private Round Compare(Mesh mesh, int degree, Round? last)
    {
        var lower = solve(mesh, degree - 1, last?.Error < Unresolved ? last.Result.Solution : null);
        var higher = solve(mesh, degree, lower);
        var values = quantities(higher);
        if (values.Count == 0 || !values.All(double.IsFinite))
            throw new ArgumentException("An accuracy needs one or more quantities, all of them finite.");
        var errors = indicators(higher);
        var fall = last is null
            ? 0
            : Math.Clamp(errors.Sum() / Math.Max(last.Indicators.Sum(), double.Epsilon), Negligible, 1);
        var inherited = last is null ? 0 : fall * Difference(values, last.Values);
        var error = Math.Max(Noise, Math.Max(Difference(values, quantities(lower)), inherited));
        return new Round(
            new ErrorEstimate<T>(higher, error, UnknownsOn(mesh, degree)),
            values,
            errors,
            IsConfirmed: last is not null
        );
    }

    /// <summary>The result on one mesh. It is confirmed if there was an earlier one to compare with.</summary>
    private sealed record Round(
        ErrorEstimate<T> Result,
        IReadOnlyList<double> Values,
        IReadOnlyList<double> Indicators,
        bool IsConfirmed
    )
    {
        public double Error => Result.RelativeError;
    }
}
