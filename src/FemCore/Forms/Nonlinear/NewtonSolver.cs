using System.Numerics.Tensors;
using System.Runtime.ExceptionServices;

namespace FemCore;

/// <summary>
/// Solves a <see cref="NonlinearForm"/> by Newton's method. A step is halved until the next correction with the same
/// factors is smaller than it. That test, Deuflhard's, does not depend on the units of the equations.
/// It throws if two threads use it at once.
/// </summary>
/// <param name="space">The space of the solution.</param>
/// <param name="constraints">Conditions on its dofs; by default none.</param>
/// <param name="solver">By default <see cref="LinearSolver.Managed"/>.</param>
public sealed class NewtonSolver(FunctionSpace space, Constraints? constraints = null, LinearSolver? solver = null)
    : IDisposable
{
    private const int MostHalvings = 40;

    // A component that has fallen to this share of its guess is zero, which no relative change would show.
    private const double Vanished = 1e-20;

    private readonly Lock gate = new();
    private readonly FormSolver corrector = new(space, constraints, solver) { NeedsExactFactors = true };

    /// <summary>
    /// The largest step of any dof at which to stop, relative to the range of its own component. The residual must
    /// then be small beside its terms too. The default is 1e-9.
    /// </summary>
    public double Tolerance { get; init; } = 1e-9;

    /// <summary>The number of steps after which to give up. The default is 100.</summary>
    public int MaximumIterations { get; init; } = 100;

    /// <summary>Is told the relative size of each full step, on the calling thread.</summary>
    public IProgress<double>? Progress { get; init; }

    /// <summary>Iterates until a step with new factors is below the tolerance.</summary>
    /// <param name="form">The problem.</param>
    /// <param name="guess">The start; by default zero. It need not meet the constraints.</param>
    /// <param name="cancellationToken">Stops the iteration.</param>
    /// <exception cref="ConvergenceException">No solution was found from this guess; it has the history.</exception>
    /// <exception cref="FactorisationException">The Jacobian at the guess is singular, or not as declared.</exception>
    public Field Solve(NonlinearForm form, Field? guess = null, CancellationToken cancellationToken = default)
    {
        if (!(Tolerance > 0 && MaximumIterations > 0))
            throw new InvalidOperationException("Newton's method needs a positive tolerance and limit.");
        using var use = new SoleUse(gate, nameof(NewtonSolver));
        using var cancellation = Parallelism.CancelWith(cancellationToken);
        var state = MeetConstraints(form, guess ?? Field.Zero(space));
        double[] floors = [.. state.Components.Select(component => Vanished * component.LargestMagnitude)];
        var test = new ConvergenceTest(Tolerance);
        var newton = new DampedNewton(test, MaximumIterations, MostHalvings, Progress is null ? null : Progress.Report);
        try
        {
            return newton.Solve(state, at => Linearise(form, at, test, floors));
        }
        catch (ConvergenceException failure) when (failure.InnerException is { } cause && IsFromIntegrand(cause))
        {
            ExceptionDispatchInfo.Throw(cause);
            throw;
        }
    }

    /// <summary>Changes the fixed values and the offsets of ties, as for the next step of a load.</summary>
    /// <param name="constraints">They must fix and tie the same dofs as before, with the same weights.</param>
    public void Impose(Constraints constraints) => corrector.Impose(constraints);

    /// <summary>Frees the factors.</summary>
    public void Dispose() => corrector.Dispose();

    private static bool IsFromIntegrand(Exception exception) =>
        exception.Source != typeof(NewtonSolver).Assembly.GetName().Name;

    /// <summary>
    /// Setting the constrained dofs alone would strain the cells beside them, and may fold them. So the problem is
    /// linearised at the guess, and the free dofs follow the constrained ones as that linear problem says.
    /// </summary>
    private Field MeetConstraints(NonlinearForm form, Field guess)
    {
        var constrained = corrector.Constrain(guess);
        if (constrained == guess)
            return guess;

        try
        {
            var jacobian = form.Jacobian(guess);
            corrector.Factorise(jacobian);
            var lifted = constrained + corrector.Respond(corrector.Residual(jacobian, constrained - guess));
            corrector.Residual(form.Residual(lifted), lifted);
            return corrector.Constrain(lifted);
        }
        catch (ArithmeticException)
        {
            // The problem may be defined only where the constraints hold, as a logarithm is.
            return constrained;
        }
    }

    private Step Linearise(NonlinearForm form, Field state, ConvergenceTest test, double[] floors)
    {
        try
        {
            corrector.Factorise(form.Jacobian(state));
            return new Step(corrector, form, state, Tolerance, floors);
        }
        catch (FactorisationException exception) when (test.History.Count > 0)
        {
            throw test.Failure(
                $"Newton's method reached a state at which the Jacobian cannot be solved. {exception.Message}",
                exception
            );
        }
        catch (FactorisationException exception)
        {
            throw new FactorisationException(
                $"The Jacobian cannot be solved at the guess, so another guess may help. {exception.Message}",
                exception
            );
        }
    }

    private sealed class Step : NewtonStep<Field>
    {
        private readonly FormSolver corrector;
        private readonly NonlinearForm form;
        private readonly Field state;
        private readonly Field change;

        public Step(FormSolver corrector, NonlinearForm form, Field state, double tolerance, double[] floors)
        {
            this.corrector = corrector;
            this.form = form;
            this.state = state;
            var correction = corrector.CorrectOnce(form.Residual(state), state);
            Result = correction.Result;
            Defects = corrector.Corrector.Judge(form.Residual, correction, tolerance, noise: tolerance, floors);
            change = Result - state;
        }

        public override Defect[] Defects { get; }

        public override Field Result { get; }

        public override Field Advance(double share) => corrector.Constrain(state.Plus(share, change));

        public override double Contraction(Field trial)
        {
            var next = corrector.Correct(form.Residual(trial), trial) - trial;
            return Length(change) is var length and > 0 ? Length(next) / length : 0;
        }

        /// <summary>Each component counts against its own size.</summary>
        private double Length(Field step) => step.Components.Select(Relative).Aggregate(double.Hypot);

        private double Relative(Field part, int index)
        {
            var size = Math.Max(state.Components[index].LargestMagnitude, Result.Components[index].LargestMagnitude);
            return size == 0 || MayBeNoise(index) ? 0 : TensorPrimitives.Norm<double>((1 / size * part).Values);
        }

        /// <summary>A component that is zero but for rounding would drown the others.</summary>
        private bool MayBeNoise(int index) => Defects[index].Change <= Defects[index].Noise;
    }
}
