namespace Geodynamics;

/// <summary>
/// The equation capacity · DT/Dt = div(conductivity ∇T) + sources of a field that the flow advects, as a sum of terms.
/// Heat is one case of it, and each of the user's fields is another.
/// </summary>
/// <param name="name">Its name in files.</param>
/// <param name="form">The form without its terms.</param>
/// <param name="linearSolver">The solver.</param>
/// <param name="unmoved">The same equation before its mesh moved, whose analysis and factors it shares.</param>
internal abstract class TransportEquation(
    string name,
    TransportForm form,
    LinearSolver linearSolver,
    TransportEquation? unmoved
) : Equation(name, form.Boundary.Name)
{
    // Corrections diverge once an exchange on the boundary has doubled, as it does at once where an inlet moves.
    private const double LargestExchangeRatio = 1.8;

    // The step of the difference that gives a source's slope, as a share of the field.
    private const double Nudge = 1e-6;

    private readonly FormSolver solver = new(form.Space, form.Boundary.Constraints, linearSolver, unmoved?.solver);
    private readonly Lazy<Assembler> loads = AssemblerOf(form.Space);
    private Assembler? onCells;
    private TransportStiffness? latest;
    private TransportBoundary boundary = form.Boundary;

    // The stiffness that the factors have, which the equations of a moving mesh share as they do the factors.
    private readonly StrongBox<TransportStiffness> factorised = unmoved?.factorised ?? new();

    public override FunctionSpace Space => form.Space;

    /// <summary>Assembles loads on the field's dofs.</summary>
    public Assembler Loads => loads.Value;

    public int QuadratureDegree => form.QuadratureDegree;

    /// <summary>Whether any of its boundary conditions may differ from step to step.</summary>
    public bool ChangesInTime => boundary.ChangesInTime || boundary.FollowsScalars;

    public override SolverWork Work => solver.Work;

    /// <summary>The conditions in the state of the latest work.</summary>
    public TransportBoundary Boundary => boundary;

    public override IEnumerable<Func<double, double[]>> Forcing() => boundary.Forcing();

    /// <summary>Takes a history's field as the solution. The result does not hold on to the factors.</summary>
    public TransportSolution SolutionIn(MaterialTable table, History history)
    {
        var formula = history.Derivatives;
        var derivative = history.GivenDerivative ?? formula.Derivative;
        var stepped =
            formula.Order == 0 ? table : new MaterialTable(table.Laws, table.Layer, history.AsStepped(formula));
        var present = FormAt(table, derivative);
        var balance = FormAt(stepped, derivative);

        // The mesh of a start has not moved yet, but is about to.
        if (history.Parts.Motion is { Step: 0 } motion)
            balance = balance.Of([.. balance.Terms, new MovingNodes(table.Layer, motion.Rise)]);
        return new TransportSolution(present, FieldIn(table), loads)
        {
            Balance = (balance, FieldIn(stepped)),
            LacksRate = formula.Order == 0 && history.Bounds is not null,
        };
    }

    public override Field Adopt(Field field) => solver.Constrain(field.TransferTo(Space));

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
        var weakForm = WithDecay(FormAt(table, derivative)).ToForm();
        table.Fill();
        solver.Factorise(weakForm);
        factorised.Value = Stiffness(table, derivative.Storage);
    }

    /// <summary>Takes the factors of a form as they are, such as those of a transposed one.</summary>
    public void Factorise(TransportForm other) => solver.Factorise(WithDecay(other).ToForm());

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
        var correction = solver.CorrectOnce(weakForm, FieldIn(table));
        var stiffness = Stiffness(table, derivative.Storage);
        var defect = new Defect(Unknown.Noun, Change: 0)
        {
            Residual = () => stiffness.RelativeResidual(correction.Energy, correction.Result.Magnitude()),
            Staleness = () => linearisation == Linearisation.Previous ? stiffness.RatioOf(factorised.Value!) : 1,
        };
        return (correction.Result, defect);
    }

    public override Field Constrain(MaterialTable table)
    {
        Impose(table.Snapshot);
        return solver.Constrain(FieldIn(table));
    }

    public override double[] Residual(MaterialTable table, TimeDerivative derivative)
    {
        var weakForm = FormAt(table, derivative).ToForm();
        table.Fill();
        return solver.Residual(weakForm, FieldIn(table));
    }

    public override Field ApplyPreconditioner(ReadOnlySpan<double> load) => solver.Respond(load);

    public override double[] Magnitudes(MaterialTable table) => [table.RoughSizeOf(Unknown)];

    /// <summary>The user's law for its source, if it has one.</summary>
    public abstract MaterialProperty? SourceIn(MaterialTable table);

    /// <inheritdoc cref="TransportStiffness.SlowestRate"/>
    public double SlowestRate(MaterialTable table) => Stiffness(table, storage: 0).SlowestRate;

    /// <summary>Refuses an equation that has no steady state of its own.</summary>
    public virtual void RequireAnchor(MaterialTable table) => boundary.RequireAnchor();

    /// <summary>A field that is brought within bounds, and keeps the content that a form gives it.</summary>
    public Field Within(Interval bounds, TransportForm present, Field field) =>
        new Redistribution(
            present,
            onCells ??= new Assembler(FunctionSpace.Discontinuous(Space.Mesh, Space.Degree)),
            bounds
        ).Of(field);

    /// <summary>A load with zeros at the dofs that are fixed.</summary>
    public double[] WithoutFixed(double[] load)
    {
        double[] free = [.. load];
        foreach (var dof in boundary.FixedDofs)
            free[dof] = 0;
        return free;
    }

    public override void Dispose() => solver.Dispose();

    /// <summary>The form without its terms. The solver takes over the fixed values of that state.</summary>
    public TransportForm BareFormAt(MaterialTable table)
    {
        Impose(table.Snapshot);
        return InMaterial(form with { Boundary = boundary, Velocity = table.Velocity }, table);
    }

    public TransportForm FormAt(MaterialTable table, TimeDerivative derivative) =>
        BareFormAt(table).Of([.. Terms(table), Storage.Of(derivative, Unknown), MovingNodes.Of(table.Layer)]);

    /// <summary>The solution of a steady form of these terms alone.</summary>
    protected Field Solve(TransportTerm term) => solver.Solve((form with { Boundary = boundary }).Of(term).ToForm());

    /// <inheritdoc cref="TransportForm.Decay"/>
    protected Func<MeshPoint, double>? DecayIn(MaterialTable table) =>
        SourceIn(table) is { } source && table.SlopeOf(source, Unknown, Nudge) is var slope
            ? point => Math.Max(0, -slope(point))
            : null;

    /// <summary>A form with the capacity and the conductivity of a material.</summary>
    protected abstract TransportForm InMaterial(TransportForm bare, MaterialTable table);

    /// <summary>Its terms in a material, apart from those of the time derivative. A null stands for none.</summary>
    protected abstract TransportTerm?[] Terms(MaterialTable table);

    /// <summary>Rough integrals of the conductivity and of the capacity over the mesh.</summary>
    protected abstract (double Conductivity, double Capacity) Totals(MaterialTable table);

    /// <summary>Solutions share it, so it must not hold on to this equation and its factors.</summary>
    private static Lazy<Assembler> AssemblerOf(FunctionSpace space) =>
        new(() => new Assembler(space), LazyThreadSafetyMode.PublicationOnly);

    private static TransportForm WithDecay(TransportForm own)
    {
        if (own.Decay is not { } decay)
            return own;

        var rates = new PointValues("slope of a source", own.Space.Mesh, own.QuadratureDegree, decay);
        PointValues.Fill([rates]);
        return own.Of([.. own.Terms, new Reaction(rates)]);
    }

    private Field FieldIn(MaterialTable table) => table.Fields[Unknown];

    private TransportStiffness Stiffness(MaterialTable table, double storage) =>
        latest = new TransportStiffness(BareFormAt(table), table, Totals, storage, latest);

    private void Impose(Snapshot state)
    {
        if (boundary.In(state) is var present && present != boundary)
            solver.Impose(present.Constraints);
        boundary = present;
    }
}
