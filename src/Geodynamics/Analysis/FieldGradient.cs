namespace Geodynamics;

/// <summary>The derivative of a number F by a field c. Immutable and safe to share between threads.</summary>
public sealed class FieldGradient
{
    private readonly FunctionSpace space;
    private readonly double[] byCoefficient;

    internal FieldGradient(FunctionSpace space, double[] byCoefficient)
    {
        this.space = space;
        this.byCoefficient = byCoefficient;
    }

    /// <summary>The derivative by each of the field's coefficients, as an optimiser needs it.</summary>
    public ReadOnlySpan<double> ByCoefficient => byCoefficient;

    /// <summary>The field K for which δF = ∫ K δc over the mesh's area, as a picture needs it.</summary>
    public Field Kernel => field ??= FindKernel();

    /// <summary>The derivative along a change of the field, which is interpolated in its space.</summary>
    public double Along(Field change) => change.TransferTo(space).Dot(byCoefficient);

    internal static SparseMatrix Mass(FunctionSpace space) => new Assembler(space).AssembleMatrix(Form.Mass);

    private Field FindKernel()
    {
        var mass = Mass(space);
        using var factors = LinearSolver.Managed.Analyse(mass.Pattern);
        factors.Factorise(mass);
        return new Field(space, factors.Solve(byCoefficient));
    }
}
