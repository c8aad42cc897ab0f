namespace Geodynamics;

/// <summary>The heat equation of a model, as the sum of the terms in <see cref="FormAt"/>.</summary>
internal sealed class HeatEquation(
    HeatForm form,
    MomentumEquation momentum,
    LinearSolver linearSolver,
    Func<HeatEquation, Field> initial,
    HeatEquation? unmoved = null
) : Equation("heat", FieldName.Temperature)
{
    // Corrections diverge once an exchange on the boundary has doubled, as it does at once where an inlet moves.
    private const double LargestExchangeRatio = 1.8;

    private readonly FormSolver solver = new(form.Space, form.Boundary.Constraints, linearSolver, unmoved?.solver);
    private readonly Lazy<Assembler> loads = AssemblerOf(form.Space);
    private Assembler? onCells;
    private HeatStiffness? latest;
    private ThermalBoundary boundary = form.Boundary;

    // The stiffness that the factors have, which the equations of a moving mesh share as they do the factors.
    private readonly StrongBox<HeatStiffness> factorised = unmoved?.factorised ?? new();

    public override FunctionSpace Space => form.Space;

    /// <summary>Assembles loads on the temperature's dofs.</summary>
    public Assembler Loads => loads.Value;

    public int QuadratureDegree => form.QuadratureDegree;

    /// <summary>Whether any of its boundary conditions does.</summary>
    public bool ChangesInTime => boundary.ChangesInTime;

    public override SolverWork Work => solver.Work;

    /// <summary>Whether each step ends by bringing the temperature within its bounds.</summary>
    public bool IsBounded { get; init; }

    /// <summary>The conditions at the time of the latest work.</summary>
    public ThermalBoundary Boundary => boundary;

    /// <summary>Whether the model says nothing of a temperature.</summary>
    public bool IsAbsent { get; init; }

    /// <summary>Whether the model could not carry a temperature, even if it were handed one.</summary>
    public bool LacksLaws { get; init; }

    public override IEnumerable<Func<double, double[]>> Forcing() => boundary.Forcing();

    public override bool IsIdle(Snapshot state) => IsAbsent && state.Temperature.LargestMagnitude == 0;

    /// <summary>
    /// The steady temperature with a table's conductivity and no flow or heating, or the table's own if nothing fixes
    /// it.
    /// </summary>
    public Field Conduct(MaterialTable table) =>
        boundary.IsAnchoredAtRest
            ? solver.Solve((form with { Boundary = boundary }).Of(Conduction.Of(table, form.QuadratureDegree)).ToForm())
            : table.Temperature;

    /// <summary>Takes a history's temperature as the solution. The result does not hold on to the factors.</summary>
    public HeatSolution SolutionIn(MaterialTable table, History history)
    {
        var formula = history.Derivatives;
        var derivative = formula.Derivative(Unknown);
        var stepped =
            formula.Order == 0 ? table : new MaterialTable(table.Laws, table.Layer, history.AsStepped(formula));
        var present = FormAt(table, derivative);
        var balance = FormAt(stepped, derivative);

        // The mesh of a start has not moved yet, but is about to.
        if (history.Parts.Motion is { Step: 0 } motion)
            balance = balance.Of([.. balance.Terms, new MovingNodes(table.Layer, motion.Rise)]);
        return new HeatSolution(present, table.Temperature, loads)
        {
            Balance = (balance, stepped.Temperature),
            LacksRate = formula.Order == 0 && history.Bounds is not null,
        };
    }

    public override Field Initial() => Adopt(initial(this));

    public override Field Adopt(Field field) =>
        LacksLaws ? Field.Zero(Space) : solver.Constrain(field.TransferTo(Space));

    public override void Analyse() => solver.Analyse(form.ToForm());

    /// <summary>A steady search may approach with any factors, but a time step could not end with untrusted ones.</summary>
    public override bool NeedsFactors(MaterialTable table, TimeDerivative derivative)
    {
        if (!solver.HasFactors)
            return true;

        var (present, old) = (Stiffness(table, derivative.Storage), factorised.Value!);
        return (boundary.Exchanging.Length > 0 && present.LargestRatioOnBoundaryTo(old) > LargestExchangeRatio)
            || (derivative.Past is not null && !FactorPolicy.Trusts(present.RatioOf(old)));
    }

    public override void Factorise(MaterialTable table, TimeDerivative derivative, Linearisation linearisation)
    {
        var weakForm = FormAt(table, derivative).ToForm();
        table.Fill();
        solver.Factorise(weakForm);
        factorised.Value = Stiffness(table, derivative.Storage);
    }

    public override (Field Result, Defect Defect) Correct(
        MaterialTable table,
        TimeDerivative derivative,
        Linearisation linearisation
    )
    {
        if (linearisation != Linearisation.Previous)
            Factorise(table, derivative, linearisation);
        var weakForm = FormAt(table, derivative).ToForm();
        table.Fill();
        var correction = solver.CorrectOnce(weakForm, table.Temperature);
        var stiffness = Stiffness(table, derivative.Storage);
        var defect = new Defect("the temperature", Change: 0)
        {
            Residual = () => stiffness.RelativeResidual(correction.Energy, correction.Result.Magnitude()),
            Staleness = () => linearisation == Linearisation.Previous ? stiffness.RatioOf(factorised.Value!) : 1,
        };
        return (correction.Result, defect);
    }

    /// <summary>
    /// Only differences of temperature matter, so an offset such as that of the Kelvin scale must not loosen a
    /// tolerance.
    /// </summary>
    public override double Scale(Field field) => field.Range;

    public override Field Constrain(MaterialTable table)
    {
        BareFormAt(table);
        return solver.Constrain(table.Temperature);
    }

    public override double[] Residual(MaterialTable table, TimeDerivative derivative)
    {
        var weakForm = FormAt(table, derivative).ToForm();
        table.Fill();
        return solver.Residual(weakForm, table.Temperature);
    }

    public override Field ApplyPreconditioner(ReadOnlySpan<double> load) => solver.Respond(load);

    public override double[] Magnitudes(MaterialTable table) => [table.Temperature.Magnitude()];

    /// <summary>A temperature that is brought within bounds, and keeps the heat that a form gives it.</summary>
    public Field Within(Interval bounds, HeatForm present, Field temperature) =>
        new HeatRedistribution(
            present,
            onCells ??= new Assembler(FunctionSpace.Discontinuous(Space.Mesh, Space.Degree)),
            bounds
        ).Of(temperature);

    /// <summary>A load with zeros at the dofs that are fixed.</summary>
    public double[] WithoutFixed(double[] load)
    {
        double[] free = [.. load];
        foreach (var dof in boundary.FixedDofs)
            free[dof] = 0;
        return free;
    }

    /// <summary>Takes the factors of a form as they are, such as those of a transposed one.</summary>
    public void Factorise(HeatForm other) => solver.Factorise(other.ToForm());

    public override void Dispose() => solver.Dispose();

    /// <summary>Solutions share it, so it must not hold on to this equation and its factors.</summary>
    private static Lazy<Assembler> AssemblerOf(FunctionSpace space) =>
        new(() => new Assembler(space), LazyThreadSafetyMode.PublicationOnly);

    private HeatStiffness Stiffness(MaterialTable table, double storage) =>
        latest = new HeatStiffness(BareFormAt(table), table, storage, latest);

    /// <summary>The form without its terms. The solver takes over the fixed values of that time.</summary>
    private HeatForm BareFormAt(MaterialTable table)
    {
        if (boundary.At(table.Snapshot.Time) is var present && present != boundary)
            solver.Impose(present.Constraints);
        boundary = present;
        return form with
        {
            Boundary = boundary,
            Velocity = table.Velocity,
            Capacity = table.Capacity,
            Conductivity = table.Conductivity,
        };
    }

    public HeatForm FormAt(MaterialTable table, TimeDerivative derivative) =>
        BareFormAt(table)
            .Of(
                Conduction.Of(table, form.QuadratureDegree),
                Advection.Of(table, form.QuadratureDegree),
                HeatStorage.Of(derivative),
                MovingNodes.Of(table.Layer),
                InternalHeating.Of(table, form.QuadratureDegree),
                AdiabaticHeating.Of(table, form.QuadratureDegree),
                ShearHeating.Of(table, form.QuadratureDegree, momentum),
                LatentHeat.Of(table, form.QuadratureDegree)
            );
}
