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
    // Newton's matrix is indefinite far from the solution, so it is not tried until the change is below this.
    private const double NewtonBasin = 0.05;

    // Full Picard steps that have not reached that basin after so many are probably swinging.
    private const int FullSteps = 10;

    // A phase from a close guess earns another if it has at least halved the change.
    private const double GainFromCloseGuess = 0.5;

    // Near the solution, a new linearisation is worth its cost only while each gains a digit.
    private const double GainOfLinearisation = 0.1;

    // The steps that a phase may spend on one digit. The more it would cost to replace it, the more it gets.
    private const int PatienceWithOldFactors = 4;
    internal const int PatienceWithNewton = 12;
    private const int PatienceWithPicard = 25;

    // Mixing can be trapped at a kink of a law, where the change is small but not zero. Damped steps lead out of
    // that, and must gain this much, or take this many steps, before mixing is tried again.
    private const double GainToEscape = 0.01;
    private const int StepsToEscape = 60;

    /// <summary>
    /// The largest change of any dof at which to stop, relative to its field's largest magnitude. The default is 1e-8.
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
    /// The relative change from the fields before a step to those after it, where their largest magnitudes would
    /// mislead, as with a large offset or with components in different units. By default it is as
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
        var run = new IterationRun(this, step, guess);
        if (!ConvergesFromCloseGuess(run, first))
            ConvergeFromAfar(run);
        return run.Iterate;
    }

    private static bool ConvergesFromCloseGuess(IterationRun run, Linearisation linearisation)
    {
        while (linearisation != Linearisation.Picard)
        {
            var before = run.BestChange;
            var hadOldFactors = linearisation == Linearisation.Previous;
            if (
                run.Mix(
                    linearisation,
                    Linearisation.Previous,
                    hadOldFactors ? PatienceWithOldFactors : PatienceWithNewton
                )
            )
                return true;

            // A large change from old factors may be their fault, and says nothing against the guess.
            var isGaining = run.BestChange < GainFromCloseGuess * before;
            var canTrustNewton = run.BestChange < NewtonBasin || hadOldFactors;
            linearisation = isGaining && canTrustNewton ? Linearisation.Newton : Linearisation.Picard;
        }

        return false;
    }

    /// <summary>Goes on until a phase converges, or the run has used up its steps and throws.</summary>
    private static void ConvergeFromAfar(IterationRun run)
    {
        var hasConverged = run.Approach(NewtonBasin, mostSteps: int.MaxValue, FullSteps);
        while (!hasConverged)
        {
            hasConverged =
                ConvergesByNewton(run)
                || run.Mix(Linearisation.Picard, Linearisation.Picard, PatienceWithPicard)
                || run.Approach(GainToEscape * run.BestChange, StepsToEscape, fullSteps: 0);
        }
    }

    private static bool ConvergesByNewton(IterationRun run)
    {
        var before = double.PositiveInfinity;
        while (run.BestChange < GainOfLinearisation * before)
        {
            before = run.BestChange;
            if (run.Mix(Linearisation.Newton, Linearisation.Previous, PatienceWithNewton))
                return true;
        }

        return false;
    }
}
