namespace FemCore;

/// <summary>
/// The phases from which a <see cref="NonlinearIteration"/> is made. Each returns whether it has converged, and
/// otherwise leaves the iterate from which the next should start.
/// </summary>
internal sealed class IterationRun(
    NonlinearIteration options,
    Func<IReadOnlyList<Field>, Linearisation, IReadOnlyList<Field>> step,
    IReadOnlyList<Field> guess
)
{
    private const int MixingDepth = 20;
    private const double Digit = 0.1;

    // A step that changes this much has left the range in which its predecessors can say anything.
    private const double LargestMixedChange = 0.5;

    // Taking half of each step calms an iteration that swings back and forth.
    private const double CalmDamping = 0.5;

    // Beyond this size, it is the iterate and not the user's function that is to blame for an overflow.
    private const double RunawaySize = 1e100;

    // An iterate that still grows this much in the later half of a run is not on its way to anything.
    private const double DivergentGrowth = 10;

    // Nor is one that has grown this much since its first step, though round-off may have thrown it back since.
    private const double RunawayGrowth = 1e12;

    private readonly IReadOnlyList<double> floors = options.SmallestScales ?? new double[guess.Count];
    private readonly List<double> changes = [];
    private readonly List<double> sizes = [];
    private AndersonMixing? mixing;
    private bool hasMetTolerance;

    // Why a mixed step last failed, in case the run does too.
    private Exception? setback;

    public IReadOnlyList<Field> Iterate { get; private set; } = guess;

    /// <summary>The change that a step makes to <see cref="Iterate"/>.</summary>
    public double BestChange { get; private set; } = double.PositiveInfinity;

    /// <summary>
    /// Takes damped Picard steps until the change is below a target. After the first few, it takes half of each at
    /// most.
    /// </summary>
    public bool Approach(double target, int mostSteps, int fullSteps)
    {
        for (var count = 0; count < mostSteps; count++)
        {
            var result = StepOrDiverge(Iterate, Linearisation.Picard);
            BestChange = changes[^1];
            if (BestChange < options.Tolerance)
                return Accept(result);
            var damping = count < fullSteps ? options.Damping : Math.Min(options.Damping, CalmDamping);
            Iterate = [.. Iterate.Zip(result, (old, next) => Damp(old, next, damping))];
            if (BestChange < target)
                break;
        }

        return false;
    }

    /// <summary>Mixes steps for as long as every <paramref name="patience"/> of them gain a digit.</summary>
    public bool Mix(Linearisation first, Linearisation later, int patience)
    {
        mixing ??= new AndersonMixing(MixingDepth, floors);
        mixing.Reset();
        var iterate = Iterate;
        var bestChanges = new List<double>();
        while (bestChanges.Count <= patience || bestChanges[^1] < Digit * bestChanges[^(patience + 1)])
        {
            var isFirst = bestChanges.Count == 0;
            var linearisation = isFirst ? first : later;
            if ((isFirst ? StepOrDiverge(iterate, linearisation) : TryStep(iterate, linearisation)) is not { } result)
                break;
            var change = changes[^1];
            if (change < options.Tolerance)
                return IsProof(linearisation) ? Accept(result) : Confirm(result);
            if (isFirst || change < BestChange)
            {
                Iterate = iterate;
                BestChange = change;
            }

            bestChanges.Add(BestChange);
            if (change > LargestMixedChange)
                break;
            iterate = mixing.Next(iterate, result);
        }

        return false;
    }

    /// <summary>
    /// A field on its way to zero would never come relatively close to it, so that step is taken whole.
    /// </summary>
    private static Field Damp(Field old, Field next, double damping) =>
        next.LargestMagnitude == 0 ? next : old.Plus(damping, next - old);

    private bool IsProof(Linearisation linearisation) =>
        linearisation != Linearisation.Previous || options.TrustsOldFactors?.Invoke() == true;

    private bool Accept(IReadOnlyList<Field> result)
    {
        Iterate = result;
        return true;
    }

    /// <summary>Goes on from what old factors have taken for a solution, with new ones.</summary>
    private bool Confirm(IReadOnlyList<Field> result)
    {
        Iterate = result;
        hasMetTolerance = true;
        return Mix(Linearisation.Newton, Linearisation.Previous, NonlinearIteration.PatienceWithNewton);
    }

    /// <summary>
    /// A step from a mixed iterate, or null if mixing has extrapolated to a state that makes no sense.
    /// </summary>
    private IReadOnlyList<Field>? TryStep(IReadOnlyList<Field> iterate, Linearisation linearisation)
    {
        try
        {
            return Step(iterate, linearisation);
        }
        catch (ArithmeticException exception) when (exception is not ConvergenceException)
        {
            setback = exception;
            return null;
        }
    }

    /// <summary>
    /// A step from an iterate that the iteration stands by. If only that iterate can explain a failure, it has
    /// diverged.
    /// </summary>
    private IReadOnlyList<Field> StepOrDiverge(IReadOnlyList<Field> iterate, Linearisation linearisation)
    {
        try
        {
            return Step(iterate, linearisation);
        }
        catch (ArithmeticException exception) when (changes.Count > 0 && exception is not ConvergenceException)
        {
            // An exception of a more special type, such as that of a bad viscosity, already names its cause.
            var size = sizes[^1];
            if (exception.GetType() != typeof(ArithmeticException) && size < RunawaySize)
                throw;
            throw new ConvergenceException(
                Invariant($"The iteration diverged: after {changes.Count} steps it reached a state of size ")
                    + Invariant($"{size:G3}, at which the next one failed. ")
                    + exception.Message,
                changes,
                exception
            );
        }
    }

    private IReadOnlyList<Field> Step(IReadOnlyList<Field> iterate, Linearisation linearisation)
    {
        Parallelism.CancellationToken.ThrowIfCancellationRequested();

        // A run that meets the tolerance with its last step may still confirm that.
        if (changes.Count - (hasMetTolerance ? 1 : 0) >= options.MaximumIterations)
            throw OutOfSteps();
        sizes.Add(iterate.Max(field => field.LargestMagnitude));
        var result = step(iterate, linearisation);
        if (
            result.Count != iterate.Count
            || result.Zip(iterate).Any(pair => pair.First.Space.DofCount != pair.Second.Space.DofCount)
        )
            throw new InvalidOperationException(
                "A step must return one field for each that it is given, in the same space."
            );
        var change = options.Measure?.Invoke(iterate, result)
            ?? iterate.Select((field, index) => FieldChange.Relative(field, result[index], floors[index])).Max();
        changes.Add(
            change >= 0
                ? change
                : throw new InvalidOperationException(
                    Invariant($"The measure of a change must be 0 or more, not {change}.")
                )
        );
        options.Progress?.Report(change);
        return result;
    }

    private ConvergenceException OutOfSteps()
    {
        var message = Invariant(
            $"The iteration did not reach a relative change of {options.Tolerance:0.#e+0} in {changes.Count} steps."
        );
        var halfway = sizes[sizes.Count / 2];
        if (sizes[^1] > DivergentGrowth * halfway)
            message += Invariant(
                $" It diverged: in the later half of them, its size grew from {halfway:G3} to {sizes[^1]:G3}."
            );
        else if (sizes.Find(size => size > 0) is > 0 and var first && sizes.Max() > RunawayGrowth * first)
            message += Invariant($" It diverged: its size grew from {first:G3} to as much as {sizes.Max():G3}.");
        if (setback is not null)
            message += $" On the way, a step failed: {setback.Message}";
        return new ConvergenceException(message, changes, setback);
    }
}
