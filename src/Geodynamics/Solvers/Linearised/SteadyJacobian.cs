namespace Geodynamics;

/// <summary>
/// The Jacobian of the coupled steady equations, less a shift times the mass, preconditioned by one correction of each
/// equation in turn. It is applied by differences of the residual itself, so it misses nothing that any law, term or
/// penalty does. It uses the equations' factors until another is made.
/// </summary>
internal sealed class SteadyJacobian
{
    // The largest relative change of a coefficient in a difference. The strain rate of a rough direction is far larger.
    private const double CentralNudge = 1e-5;
    private const double OneSidedNudge = 3e-8;

    private readonly CoupledEquations equations;
    private readonly Equation[] active;
    private readonly double shift;

    public SteadyJacobian(CoupledEquations equations, Snapshot state, double shift = 0)
    {
        this.equations = equations;
        this.shift = shift;
        State = state;
        active = equations.ActiveIn(state);
        var table = equations.Tabulate(state);
        foreach (var equation in active)
            equation.Factorise(table, new TimeDerivative(shift, Past: null), Linearisation.Newton);
        Packing = Packing.Of(active, table);
    }

    public Snapshot State { get; }

    public Packing Packing { get; }

    /// <summary>The preconditioned residual at the state.</summary>
    public double[] Residual => field ??= ResidualAt(State);

    /// <summary>
    /// The preconditioned residual of a state, of these equations or of others that are numbered like them.
    /// </summary>
    /// <param name="state">The state.</param>
    /// <param name="other">The other equations.</param>
    /// <param name="source">Gives a rate of change to add to each field that has a time derivative.</param>
    public double[] ResidualAt(Snapshot state, CoupledEquations? other = null, Func<FieldName, Field>? source = null)
    {
        other ??= equations;
        var changes = new List<Field>();
        foreach (var (own, equation) in active.Zip(other.ActiveIn(state)))
        {
            // Fixed values that follow a scalar are unknowns too.
            var before = state[own.Unknown];
            if (other.Scalars is not null)
                state = state.With(own.Unknown, equation.Constrain(other.Tabulate(state)));

            var residual = equation.Residual(other.Tabulate(state), new TimeDerivative(0, SourceIn(state)));
            var change = own.ApplyPreconditioner(residual);
            changes.Add(other.Scalars is null ? change : change + (state[own.Unknown] - before).In(change.Space));
            state = state.With(own.Unknown, state[own.Unknown] + change.In(equation.Space));
        }

        return Packing.Pack(changes);

        // The shift enters as a source, and not as a storage, which would change the stabilisation.
        Func<FieldName, Field>? SourceIn(Snapshot own) =>
            shift == 0
                ? source
                : name => (source?.Invoke(name) ?? Field.Zero(own[name].Space)).Plus(shift, State[name] - own[name]);
    }

    /// <summary>What the residual at the state shows about each field.</summary>
    public Defect[] Defects()
    {
        var table = equations.Tabulate(State);
        var flow = equations.Momentum.Size(State.Flow);
        return [.. active.Zip(Packing.LargestOfEach(Residual), Of)];

        Defect Of(Equation equation, double change) =>
            equation == equations.Momentum
                ? new Defect("the flow", change) { Residual = FlowResidual }
                : new Defect(equation.Unknown.Noun, change)
                {
                    Staleness = () => shift == 0 ? 1 : 1 + shift * SlowestTime(),
                };

        double SlowestTime() =>
            table.Diffusivity > 0
                ? table.DiffusionTime
                : Math.Pow(equations.Layer.Thickness, 2) / equations.FlowSize(State);

        // A flow that is slower than diffusion counts as that fast, as it does in the packing.
        double FlowResidual() =>
            equations.Momentum.Correct(table, TimeDerivative.Steady, Linearisation.Previous).Defect.Residual!()
            * (flow < table.Diffusivity ? flow / table.Diffusivity : 1);
    }

    /// <summary>The product with a direction, to about seven digits.</summary>
    public double[] Times(ReadOnlySpan<double> direction)
    {
        var step = OneSidedNudge / Packing.Largest(direction);
        return double.IsFinite(step)
            ? Vectors.Difference(Residual, ResidualAt(Moved(State, step, direction)), step)
            : new double[Packing.Length];
    }

    /// <summary>The same to about nine digits, at twice the cost.</summary>
    public double[] TimesPrecisely(ReadOnlySpan<double> direction)
    {
        var step = CentralNudge / Packing.Largest(direction);
        return Vectors.Difference(
            ResidualAt(Moved(State, -step, direction)),
            ResidualAt(Moved(State, step, direction)),
            2 * step
        );
    }

    /// <summary>A state plus a multiple of a direction.</summary>
    public Snapshot Moved(Snapshot state, double factor, ReadOnlySpan<double> direction)
    {
        foreach (var (equation, change) in active.Zip(Packing.Unpack(direction)))
        {
            var field = state[equation.Unknown];
            state = state.With(equation.Unknown, field.Plus(factor, change.In(field.Space)));
        }

        return state;
    }

    /// <summary>The direction from one state to another.</summary>
    public double[] Difference(Snapshot from, Snapshot to) =>
        Vectors.Difference(
            Packing.Pack(active.Select(equation => to[equation.Unknown])),
            Packing.Pack(active.Select(equation => from[equation.Unknown]))
        );

    /// <summary>Some fields of a direction.</summary>
    public IEnumerable<Field> Parts(double[] direction, Equation[] wanted)
    {
        var fields = Packing.Unpack(direction);
        return wanted.Select(equation => fields[Array.IndexOf(active, equation)]);
    }
}
