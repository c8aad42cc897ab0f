namespace FemCore;

/// <summary>
/// Drives a step, such as a <see cref="FormSolver.Correct(Form, Field)"/> for each of some coupled fields, to its fixed
/// point. Far from it, every step is a damped Picard step. Near it, the factors of one Newton linearisation are kept
/// and the steps are mixed by Anderson's method. If that stops gaining, it linearises again, and after that falls back
/// on Picard steps.
/// </summary>
/// <remarks>
/// Old factors that are far too stiff make every step small, whatever the error. So a step with old factors ends the
/// iteration only if <see cref="TrustsOldFactors"/> vouches for them; otherwise one with new factors must confirm it.
/// </remarks>
/// <param name="step">Returns better fields than it is given, and first factorises if it is told to.</param>
public sealed class NonlinearIteration(Func<IReadOnlyList<Field>, Linearisation, IReadOnlyList<Field>> step)
{
    /// <summary>
    /// The largest change of any dof at which to stop, relative to the range of its own component. A component that
    /// stalls, as one does that is zero but for rounding, is measured against its whole field. The default is 1e-8.
    /// </summary>
    public double Tolerance { get; init; } = 1e-8;

    /// <summary>The number of steps after which to give up. The default is 300.</summary>
    public int MaximumIterations { get; init; } = 300;

    /// <summary>
    /// The share of each change that is taken far from the solution, above 0 and at most 1. The default is 1.
    /// </summary>
    public double Damping { get; init; } = 1;

    /// <summary>
    /// For each field, the magnitude below which its changes count as absolute, so that it may converge to zero. By
    /// default 0.
    /// </summary>
    public IReadOnlyList<double>? SmallestScales { get; init; }

    /// <summary>
    /// The relative change from the fields before a step to those after it, where their ranges would mislead,
    /// as on top of a rigid motion. By default it is as
    /// <see cref="Tolerance"/> says.
    /// </summary>
    public Func<IReadOnlyList<Field>, IReadOnlyList<Field>, double>? Measure { get; init; }

    /// <summary>
    /// Is asked when a step with old factors has met the tolerance: are they known to be at most a few times stiffer
    /// than new ones would be? By default they are not, which costs one more factorisation.
    /// </summary>
    public Func<bool>? TrustsOldFactors { get; init; }

    /// <summary>Is told the relative change of each step, on the calling thread.</summary>
    public IProgress<double>? Progress { get; init; }

    /// <summary>Iterates from a guess, and returns the result of the step that met the tolerance.</summary>
    /// <param name="guess">The fields to start from.</param>
    /// <param name="first">
    /// The first step's matrix: Picard for a rough guess, and Newton or the previous one for a close guess.
    /// </param>
    /// <param name="cancellationToken">Stops the iteration, and the library's work within a step.</param>
    /// <exception cref="ConvergenceException">
    /// The tolerance was not reached, or the iterates ran away; it has the history.
    /// </exception>
    public IReadOnlyList<Field> Run(
        IReadOnlyList<Field> guess,
        Linearisation first = Linearisation.Picard,
        CancellationToken cancellationToken = default
    )
    {
        var hasScales = (SmallestScales?.Count ?? guess.Count) == guess.Count;
        if (!(Tolerance > 0 && Damping is > 0 and <= 1 && MaximumIterations > 0 && hasScales))
            throw new InvalidOperationException(
                "An iteration needs a positive tolerance and limit, a damping in (0, 1], "
                    + "and one smallest scale for each field."
            );
        using var cancellation = Parallelism.CancelWith(cancellationToken);
        var iteration = new MixedFixedPoint(Step, new ConvergenceTest(Tolerance))
        {
            MaximumIterations = MaximumIterations,
            Damping = Damping,
            SmallestScales = SmallestScales,
            Report = Progress is null ? null : Progress.Report,
        };
        return iteration.Run(guess, first);
    }

    private Iterate Step(IReadOnlyList<Field> before, Linearisation linearisation)
    {
        var after = step(before, linearisation);
        if (!after.Select(field => field.Space.DofCount).SequenceEqual(before.Select(field => field.Space.DofCount)))
            throw new InvalidOperationException(
                "A step must return one field for each that it is given, in the same space."
            );

        Defect[] defects = Measure is null
            ? [.. after.SelectMany((field, index) => Compare(before[index], field, index))]
            : [new Defect("the fields", RequireChange(Measure(before, after)))];
        defects[0] = defects[0] with { Staleness = () => IsTrusted() ? 1 : double.PositiveInfinity };
        return new Iterate(after, defects);

        bool IsTrusted() => linearisation != Linearisation.Previous || TrustsOldFactors?.Invoke() == true;
    }

    private Defect[] Compare(Field before, Field after, int index) =>
        ComponentChanges.Between(
            before,
            after,
            Invariant($"field {index}"),
            noise: Tolerance,
            [.. after.Components.Select(_ => SmallestScales?[index] ?? 0)]
        );

    private static double RequireChange(double change) =>
        change >= 0
            ? change
            : throw new InvalidOperationException(
                Invariant($"The measure of a change must be 0 or more, not {change}.")
            );
}
