namespace FemCore;

/// <summary>The result of one step of a fixed-point iteration, and what the step has shown about the error.</summary>
internal sealed record Iterate(IReadOnlyList<Field> Fields, params Defect[] Defects);

/// <summary>
/// Drives a step to its fixed point. Far from it, every step is a damped Picard step. Near it, the factors of one
/// Newton linearisation are kept and the steps are mixed by Anderson's method. If that stops gaining, it linearises
/// again, and after that falls back on Picard steps. Each phase returns whether the test is met, and otherwise leaves
/// the iterate from which the next should start. An instance serves one run.
/// </summary>
/// <param name="step">Improves some fields, and first factorises if it is told to.</param>
/// <param name="test">Ends the run.</param>
internal sealed class MixedFixedPoint(Func<IReadOnlyList<Field>, Linearisation, Iterate> step, ConvergenceTest test)
{
    /// <summary>Newton's matrix is indefinite far from the solution, so it waits until the error is below this.</summary>
    public const double NewtonBasin = 0.05;

    private const int MixingDepth = 20;
    private const double Digit = 0.1;

    // A step that changes this much has left the range in which its predecessors can say anything.
    private const double LargestMixedChange = 0.5;

    // Full Picard steps that have not reached Newton's basin after so many are probably swinging. Half steps calm them.
    private const int FullSteps = 10;
    private const double CalmDamping = 0.5;

    // The steps that a phase may spend on one digit. The more it would cost to replace it, the more it gets.
    private const int PatienceWithOldFactors = 4;
    private const int PatienceWithNewton = 12;
    private const int PatienceWithPicard = 25;

    // Mixing can be trapped at a kink of a law, where the change is small but not zero. Damped steps lead out of
    // that, and must gain two digits, or take this many steps, before mixing is tried again.
    private const int StepsToEscape = 60;

    // An iterate that has grown this much since its first step is to blame for whatever fails next.
    private const double RunawayGrowth = 1e12;

    private readonly List<double> sizes = [];
    private IReadOnlyList<Field> iterate = [];
    private double error = double.PositiveInfinity;
    private AndersonMixing? mixing;
    private bool hasBeenSmall;

    // Why a mixed step last failed, in case the run does too.
    private Exception? setback;

    public int MaximumIterations { get; init; } = 300;

    /// <summary>The share of each change that is taken far from the solution.</summary>
    public double Damping { get; init; } = 1;

    /// <summary>For each field, the least size against which it counts in the mixing.</summary>
    public IReadOnlyList<double>? SmallestScales { get; init; }

    /// <summary>Is told the error of each step.</summary>
    public Action<double>? Report { get; init; }

    /// <summary>What is solved, and what may help if that fails, for messages.</summary>
    public (string Subject, string Advice) Description { get; init; } = ("The iteration", "");

    private double FirstSize => sizes.Find(size => size > 0);

    private bool HasRunAway => FirstSize > 0 && sizes.Max() > RunawayGrowth * FirstSize;

    /// <summary>The result of the step that meets the test.</summary>
    /// <param name="guess">The fields to start from.</param>
    /// <param name="first">Picard for a rough guess, and Newton or the previous matrix for a close one.</param>
    public IReadOnlyList<Field> Run(IReadOnlyList<Field> guess, Linearisation first)
    {
        iterate = guess;
        var isDone = ConvergesFromCloseGuess(first) || Approach(NewtonBasin, mostSteps: int.MaxValue, FullSteps);
        while (!isDone)
        {
            isDone =
                ConvergesByNewton()
                || Mix(Linearisation.Picard, Linearisation.Picard, PatienceWithPicard)
                || Approach(Digit * Digit * error, StepsToEscape, fullSteps: 0);
        }

        return iterate;
    }

    /// <summary>The same for a linear problem and its present factors, where mixing is never out of its range.</summary>
    public IReadOnlyList<Field> RunLinear(IReadOnlyList<Field> guess)
    {
        iterate = guess;
        Mix(Linearisation.Previous, Linearisation.Previous, MaximumIterations, largestChange: double.PositiveInfinity);
        return test.IsMet ? iterate : throw OutOfSteps();
    }

    /// <summary>A field on its way to zero would never come relatively close to it, so that step is taken whole.</summary>
    private static Field Damp(Field old, Field next, double damping) =>
        next.LargestMagnitude == 0 ? next : old.Plus(damping, next - old);

    private bool ConvergesFromCloseGuess(Linearisation linearisation)
    {
        while (linearisation != Linearisation.Picard)
        {
            var before = error;
            var hadOldFactors = linearisation == Linearisation.Previous;
            if (Mix(linearisation, Linearisation.Previous, hadOldFactors ? PatienceWithOldFactors : PatienceWithNewton))
                return true;

            // A large change from old factors may be their fault, and says nothing against the guess.
            var isGaining = error < before / 2;
            var canTrustNewton = error < NewtonBasin || hadOldFactors;
            linearisation = isGaining && canTrustNewton ? Linearisation.Newton : Linearisation.Picard;
        }

        return false;
    }

    /// <summary>A new linearisation is worth its cost only while each gains a digit.</summary>
    private bool ConvergesByNewton()
    {
        for (var before = double.PositiveInfinity; error < Digit * before; )
        {
            before = error;
            if (Mix(Linearisation.Newton, Linearisation.Previous, PatienceWithNewton))
                return true;
        }

        return false;
    }

    /// <summary>Takes damped Picard steps until the error is below a target.</summary>
    private bool Approach(double target, int mostSteps, int fullSteps)
    {
        for (var count = 0; count < mostSteps; count++)
        {
            var result = StepOrDiverge(iterate, Linearisation.Picard);
            error = test.History[^1];
            if (test.IsSmall)
                return Confirm(result);

            var damping = count < fullSteps ? Damping : Math.Min(Damping, CalmDamping);
            iterate = [.. iterate.Zip(result, (old, next) => Damp(old, next, damping))];
            if (error < target)
                break;
        }

        return false;
    }

    /// <summary>Mixes steps for as long as every <paramref name="patience"/> of them gain a digit.</summary>
    private bool Mix(Linearisation first, Linearisation later, int patience, double largestChange = LargestMixedChange)
    {
        mixing ??= new AndersonMixing(MixingDepth, SmallestScales);
        mixing.Reset();
        var mixed = iterate;
        var lowest = new List<double>();
        while (lowest.Count <= patience || lowest[^1] < Digit * lowest[^(patience + 1)])
        {
            var isFirst = lowest.Count == 0;
            if ((isFirst ? StepOrDiverge(mixed, first) : TryStep(mixed, later)) is not { } result)
                break;
            if (test.IsSmall)
                return Confirm(result);

            if (isFirst || test.History[^1] < error)
                (iterate, error) = (mixed, test.History[^1]);
            lowest.Add(error);
            if (test.History[^1] > largestChange)
                break;
            mixed = mixing.Next(mixed, result);
        }

        return false;
    }

    /// <summary>Accepts the result of a small step, or goes on with new factors if the coefficients have changed.</summary>
    private bool Confirm(IReadOnlyList<Field> result)
    {
        iterate = result;
        hasBeenSmall = true;
        return test.IsMet || Mix(Linearisation.Newton, Linearisation.Previous, PatienceWithNewton);
    }

    /// <summary>A step from a mixed iterate, or null if mixing has extrapolated to a state that makes no sense.</summary>
    private IReadOnlyList<Field>? TryStep(IReadOnlyList<Field> from, Linearisation linearisation)
    {
        try
        {
            return Step(from, linearisation);
        }
        catch (ArithmeticException exception) when (exception is not ConvergenceException)
        {
            setback = exception;
            return null;
        }
    }

    /// <summary>
    /// A step from an iterate that the iteration stands by. An exception of a special type, such as that of a bad
    /// viscosity, names its own cause, unless the iterate has run away.
    /// </summary>
    private IReadOnlyList<Field> StepOrDiverge(IReadOnlyList<Field> from, Linearisation linearisation)
    {
        try
        {
            return Step(from, linearisation);
        }
        catch (ArithmeticException exception)
            when (test.History.Count > 0 && (HasRunAway || exception.GetType() == typeof(ArithmeticException)))
        {
            throw new ConvergenceException(
                Invariant($"{Description.Subject} diverged: its size grew from {FirstSize:G3} to {sizes[^1]:G3}. ")
                    + $"{Description.Advice}The next step failed: {exception.Message}",
                test.History,
                exception
            );
        }
    }

    private IReadOnlyList<Field> Step(IReadOnlyList<Field> from, Linearisation linearisation)
    {
        Parallelism.CancellationToken.ThrowIfCancellationRequested();

        // A run whose last step is small may still confirm that.
        if (test.History.Count - (hasBeenSmall ? 1 : 0) >= MaximumIterations)
            throw OutOfSteps();

        sizes.Add(from.Max(field => field.LargestMagnitude));
        var result = step(from, linearisation);
        var found = test.Record(result.Defects);
        Report?.Invoke(found);
        return result.Fields;
    }

    private ConvergenceException OutOfSteps()
    {
        var message = Invariant(
            $"{Description.Subject} did not converge to {test.Tolerance:0.#e+0} in {test.History.Count} steps. "
        );
        if (HasRunAway || Digit * sizes[^1] > sizes[sizes.Count / 2])
            message += Invariant($"It diverged: its size grew from {FirstSize:G3} to as much as {sizes.Max():G3}. ");
        if (setback is not null)
            message += $"On the way, a step failed: {setback.Message} ";
        return test.Failure((message + Description.Advice).TrimEnd(), setback);
    }
}
