namespace Geodynamics;

/// <summary>
/// A sum of functionals over the states of a run, as a function of the temperature at time 0. Its gradient comes from
/// the adjoint of the discrete steps, and is exact to their tolerance. Immutable.
/// </summary>
public sealed class RunMisfit
{
    // The first step of a minimisation changes the temperature by this share of its range.
    private const double FirstChange = 0.1;
    private const int FewestStoredStates = 16;

    private readonly ConvectionModel model;
    private readonly TimeStepping stepping;
    private readonly Func<ConvectionState, Functional?> term;

    /// <summary>Describes a misfit.</summary>
    /// <param name="model">The model, which has a temperature, fields or scalars, and no tracers.</param>
    /// <param name="stepping">The steps, with a fixed length and an end time.</param>
    /// <param name="term">
    /// What each state adds, the one at time 0 included, or null for nothing. Choose it by the state's time or step
    /// alone. States come in any order.
    /// </param>
    /// <exception cref="NotSupportedException">The model has tracers, or the steps follow the flow.</exception>
    public RunMisfit(ConvectionModel model, TimeStepping stepping, Func<ConvectionState, Functional?> term)
    {
        ModelVariant.RequireSmooth(model);
        if (!model.HasTransport)
            throw new ArgumentException(
                "A model without a temperature, fields or scalars has no run to differentiate.",
                nameof(model)
            );
        if (stepping.FixedStep is null || !double.IsFinite(stepping.EndTime))
            throw new NotSupportedException(
                "There is no gradient through steps that follow the flow, or that never end. Set a FixedStep and an "
                    + "EndTime."
            );
        this.model = model;
        this.stepping = stepping;
        this.term = term ?? throw new ArgumentNullException(nameof(term));
    }

    /// <summary>
    /// About how many states a gradient keeps in memory, at least 16. A run of more than half as many steps is partly
    /// repeated. The default is 400.
    /// </summary>
    public int StoredStates
    {
        get;
        init => field = Require.That(value >= FewestStoredStates, value, "be at least 16");
    } = 400;

    /// <summary>The misfit of the run from a temperature on any mesh.</summary>
    public double ValueAt(Field initialTemperature, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(initialTemperature);
        var start = model.StateFrom(
            time: 0,
            setup => setup.Begin((equations, _) => Start(equations, initialTemperature)),
            cancellationToken
        );
        return model
            .Evolve(start, stepping, cancellationToken)
            .Prepend(start)
            .Sum(state => term(state)?.ValueAt(state) ?? 0);
    }

    /// <summary>The misfit, with its derivatives by the initial temperature and by any parameters.</summary>
    public RunGradient GradientAt(
        Field initialTemperature,
        IEnumerable<ModelParameter>? parameters = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(initialTemperature);
        return model.Run(() => Differentiate(initialTemperature, [.. parameters ?? []]), cancellationToken);
    }

    /// <summary>The same for the run from the model's own initial temperature, if it has one.</summary>
    public RunGradient Gradient(
        IEnumerable<ModelParameter>? parameters = null,
        CancellationToken cancellationToken = default
    ) => model.Run(() => Differentiate(initialTemperature: null, [.. parameters ?? []]), cancellationToken);

    /// <summary>
    /// A guess of the initial temperature, and then ever better ones by a quasi-Newton method, computed as they are
    /// asked for. They end when no step gains, so stop them when they are good enough.
    /// </summary>
    /// <param name="guess">The guess, on any mesh.</param>
    /// <param name="lowest">A lower bound on the temperature at every node.</param>
    /// <param name="highest">An upper one.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public IEnumerable<RunGradient> Minimise(
        Field guess,
        double lowest = double.NegativeInfinity,
        double highest = double.PositiveInfinity,
        CancellationToken cancellationToken = default
    )
    {
        return lowest < highest
            ? Estimates()
            : throw new ArgumentException("The lower bound must be below the upper one.", nameof(highest));

        IEnumerable<RunGradient> Estimates()
        {
            var space = FunctionSpace.Continuous(model.Mesh, model.Method.Degree);
            var first = At([
                .. guess.TransferTo(space).Coefficients.ToArray().Select(value => Math.Clamp(value, lowest, highest)),
            ]);
            yield return first;
            var mass = FieldGradient.Mass(space);
            var descent = new BoundedDescent(
                [.. Enumerable.Range(0, mass.Size).Select(dof => mass[dof, dof])],
                lowest,
                highest
            );
            foreach (
                var estimate in descent.From(first, TryAt, Read, FirstChange * first.InitialTemperature.Magnitude())
            )
                yield return estimate;

            RunGradient At(double[] coefficients) =>
                GradientAt(new Field(space, coefficients), parameters: null, cancellationToken);

            RunGradient? TryAt(double[] coefficients)
            {
                try
                {
                    return At(coefficients);
                }
                catch (ArithmeticException)
                {
                    // A long step may leave the range of a law, and a shorter one is tried.
                    return null;
                }
            }
        }

        static (double[], double, double[]) Read(RunGradient found) =>
            ([.. found.InitialTemperature.Coefficients], found.Value, [.. found.ByInitialTemperature.ByCoefficient]);
    }

    private RunGradient Differentiate(Field? initialTemperature, ModelParameter[] parameters)
    {
        // The two directions need factors of their own.
        var setup = new ModelSetup(model);
        using var forward = setup.Discretise();
        using var backward = setup.Discretise();
        var present = new ModelVariant(model, backward);
        ModelVariant[] variants =
        [
            .. parameters.SelectMany(parameter => parameter.Around(present)),
            .. parameters.Take(1).Select(_ => present),
        ];
        var lagrangians = new double[variants.Length];
        var start = RunStart.WithFlow(forward, Start(forward, initialTemperature));
        var adjoint = new RunAdjoint(present, stepping.Tolerance);
        var value = 0.0;
        var steps = (long)Math.Ceiling(stepping.EndTime / stepping.FixedStep!.Value);
        var backwards = new Reversal(history => StepsAfter(forward, history), StoredStates).Backwards(start, steps);
        foreach (var stored in backwards.SelectMany(history => history.Substeps.Append(history).Reverse()))
        {
            var history = stored.Map(backward.OnSameNodes);
            var state = new ConvectionState(model, backward, history);
            var functional = history.LastSeen is null ? term(state) : null;
            value += functional?.ValueAt(state) ?? 0;
            var adjoints = adjoint.Reverse(state, functional);
            foreach (var (index, variant) in variants.Index())
                lagrangians[index] += variant.Lagrangian(history, functional, adjoints);
        }

        var byInitial = adjoint.ByInitial(start.Present);
        foreach (var (index, variant) in variants.Index())
            lagrangians[index] += byInitial
                .Where(entry => entry.Key != FieldName.Temperature)
                .Sum(entry => variant.Equations[entry.Key].Initial().Dot(entry.Value));

        double?[] slopes =
        [
            .. parameters.Select(
                (parameter, index) =>
                    parameter.Slope(lagrangians[2 * index], lagrangians[^1], lagrangians[2 * index + 1])
            ),
        ];
        if (slopes.Contains(null))
            return Differentiate(
                initialTemperature,
                [.. parameters.Zip(slopes, (each, slope) => slope is null ? each.Finer() : each)]
            );

        return new RunGradient(
            start.Present.Temperature,
            value,
            start.Present.Transported.ToDictionary(
                name => name,
                name => new FieldGradient(forward.Heat.Space, byInitial[name])
            ),
            [.. slopes.OfType<double>()]
        );
    }

    /// <summary>The first flow must be as accurate as the later ones.</summary>
    private History Start(CoupledEquations equations, Field? temperature) =>
        RunStart.Initial(equations, new PartStates(), temperature) with
        {
            Tolerance = stepping.Tolerance,
        };

    private IEnumerable<History> StepsAfter(CoupledEquations equations, History start)
    {
        var stepper = new TimeStepper(equations, parts: [], start, stepping);
        while (stepper.Advance() is { } next)
            yield return next;
    }
}
