namespace Geodynamics;

/// <summary>
/// The adjoint of a functional at a steady state. Each derivative then costs a few residuals, and no solve. Calls from
/// several threads take turns.
/// </summary>
public sealed class Sensitivity
{
    private const double Tolerance = 1e-7;

    // A gradient by a field is checked along one direction, to this share of its terms.
    private const double CheckTolerance = 1e-2;
    private const double RoundOff = 1e-9;

    private readonly Lock gate = new();
    private readonly ModelVariant present;
    private readonly Functional functional;
    private readonly Dictionary<FieldName, Field> adjoints;
    private double? lagrangian;

    internal Sensitivity(
        ConvectionState state,
        CoupledEquations equations,
        Snapshot snapshot,
        Functional functional,
        LinearisedState? coarse = null,
        double tolerance = Tolerance
    )
    {
        this.functional = functional;
        present = new ModelVariant(state.Model, equations);
        State = state.Model.SteadyState(equations, state.History with { Levels = [snapshot] });
        Value = functional.ValueAt(State);
        var linearised = new LinearisedState(equations, snapshot, TimeDerivative.Steady);
        adjoints = AdjointsOf(functional);
        if (equations.Scalars is not { } scalars)
            return;

        var bordering = new ScalarAdjoint(present, State.History);
        var slopes = bordering.Slopes(nudged => present.Lagrangian(nudged, functional, adjoints));
        bordering.AddMultipliers(adjoints, slopes, scalars.Indices, index =>
            AdjointsOf(state.Model.OrderedScalars[index].Law)
        );

        Dictionary<FieldName, Field> AdjointsOf(Functional own)
        {
            var cotangent = new Cotangent(linearised);
            own.AddTo(cotangent, State);
            return new SteadyAdjoint(linearised, coarse).Solve(cotangent, tolerance);
        }
    }

    /// <summary>The steady state.</summary>
    public ConvectionState State { get; }

    /// <summary>The value of the functional.</summary>
    public double Value { get; }

    /// <summary>The derivative by a parameter of the laws or of the boundary conditions.</summary>
    /// <exception cref="ArgumentException">The parameter's present model is not the state's.</exception>
    /// <exception cref="NotSupportedException">The parameter changes the mesh.</exception>
    public double To(ModelParameter parameter, CancellationToken cancellationToken = default) =>
        InTurn(
            () =>
            {
                for (var refined = parameter; ; refined = refined.Finer())
                {
                    var around = Array.ConvertAll(refined.Around(present), Lagrangian);
                    if (refined.Slope(around[0], lagrangian ??= Lagrangian(present), around[1]) is { } slope)
                        return slope;
                }
            },
            cancellationToken
        );

    /// <summary>
    /// The derivative by a field that the laws read, such as a density or the logarithm of a viscosity.
    /// </summary>
    /// <param name="field">Its present value, in a scalar space on the model's mesh.</param>
    /// <param name="model">
    /// The model for any such field. Its laws may read the field's value at their own point alone.
    /// </param>
    /// <param name="scale">
    /// A change of the field that alters the laws markedly. By default it is the field's own size, and 1 for zeros.
    /// </param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ArgumentException">The model uses the field in another way, or is not the state's.</exception>
    public FieldGradient To(
        Field field,
        Func<Field, ConvectionModel> model,
        double? scale = null,
        CancellationToken cancellationToken = default
    ) =>
        InTurn(
            () =>
            {
                Require.Positive(scale ?? 1, nameof(scale));
                var control = new ControlField(field, shift => ModelLaws.Of(model(field.Shifted(shift))), scale);

                // The solved model may lack a law that this one has, such as a viscosity that is 1 for a field of 0.
                var linearised = new LinearisedState(
                    present.Equations.Under(control.LawsWhenShifted(0)),
                    State.History.Present,
                    TimeDerivative.Steady,
                    control
                );
                var own = new Cotangent(linearised);
                functional.AddTo(own, State);
                foreach (var (index, scalar) in State.Model.OrderedScalars.Index())
                    scalar.Law.AddTo(own, State, adjoints[FieldName.Scalars].Values[index]);
                var assembler = new Assembler(field.Space);
                var rows = linearised
                    .Equations.FieldsIn(State.History.Present)
                    .Reverse()
                    .Select(each => linearised.OfResidual(each, adjoints[each.Unknown]));
                var sum = own.ByValueOf(Input.Control, assembler);
                Vectors.AddTo(sum, rows.Select(row => row.ByValueOf(Input.Control, assembler)));
                Check(field, model, scale, sum);
                return new FieldGradient(field.Space, sum);
            },
            cancellationToken
        );

    /// <summary>Each cell's share of the error in the value, up to a common factor.</summary>
    internal double[] ErrorIndicators()
    {
        var ofFields = State
            .Transports.Where(solution => adjoints.ContainsKey(solution.Conditions.Name))
            .Select(solution =>
                GoalErrors.OfTransported(solution, State.Material.Layer, adjoints[solution.Conditions.Name])
            );
        return Vectors.AddTo(
            GoalErrors.OfFlow(State.SolvedFlow, State.Material, State.Domain, adjoints[FieldName.Flow]),
            ofFields
        );
    }

    private T InTurn<T>(Func<T> work, CancellationToken cancellationToken)
    {
        lock (gate)
            return present.Model.Run(work, cancellationToken);
    }

    private double Lagrangian(ModelVariant variant) => variant.Lagrangian(State.History, functional, adjoints);

    /// <summary>A law is code, so only a difference can show that it reads the field where it is assumed to.</summary>
    private void Check(Field field, Func<Field, ConvectionModel> model, double? scale, double[] gradient)
    {
        if (scale is null && field.LargestMagnitude == 0 && Array.TrueForAll(gradient, slope => slope == 0))
            throw new ArgumentException(
                "No law changes with a small value of this field. A field of zeros is taken to have the size 1, so "
                    + "give its scale.",
                nameof(field)
            );

        // A field of one sign may span decades, as a viscosity does, so each value changes by its own share.
        var random = new Random(1);
        var size = scale ?? (field.LargestMagnitude > 0 ? field.LargestMagnitude : 1);
        var hasOneSign = scale is null && field.HasOneSign();
        double Change(double slope, int dof) =>
            Math.CopySign((hasOneSign ? field.Coefficients[dof] : size) * random.NextDouble(), slope);
        var direction = new Field(field.Space, [.. gradient.Select(Change)]);
        var along = new ModelParameter(0, step => model(field.Plus(step, direction))) { Scale = 1 };
        var around = Array.ConvertAll(along.Around(present), Lagrangian);
        var solved = lagrangian ??= Lagrangian(present);

        // The penalty has kinks where viscosities tie, so some bend is no sign of another model.
        if (
            Math.Abs(around[0] + around[1] - 2 * solved)
            > Math.Abs(around[1] - around[0]) + RoundOff * Math.Abs(solved)
        )
            throw new ArgumentException("The model for this field is not the one that was solved.", nameof(model));
        var expected = (around[1] - around[0]) / (2 * along.Step);
        if (
            Math.Abs(direction.Dot(gradient) - expected)
            > CheckTolerance * Math.Abs(expected) + RoundOff * Math.Abs(Value) / along.Step
        )
            throw new ArgumentException(
                "There is no gradient by this field: the model reads more than its value at each law's own point, "
                    + "such as its gradient, or has it in a boundary condition. Use parameters for those.",
                nameof(model)
            );
    }
}
