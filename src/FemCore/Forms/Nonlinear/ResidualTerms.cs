using System.Runtime.InteropServices;

namespace FemCore;

/// <summary>
/// Takes the integrand of a residual R(u; v) at one quadrature point. The library supplies the weight.
/// </summary>
public sealed class ResidualTerms
{
    private readonly LocalSystem local;
    private readonly bool differentiates;

    // For each term: the derivative of its coefficient, as a shape of the trial functions, and its test function.
    private readonly List<(Shape Trial, Shape Test)> terms = [];
    private int next;

    internal ResidualTerms(LocalSystem local, UnknownField unknown, bool differentiates)
    {
        this.local = local;
        this.differentiates = differentiates;
        Unknown = unknown;
    }

    internal UnknownField Unknown { get; }

    /// <summary>Adds coefficient · test(v).</summary>
    public void Add(Dual coefficient, Shape test)
    {
        if (!differentiates)
        {
            local.AddLoad(-coefficient.Value, test);
            return;
        }

        if (next == terms.Count)
            terms.Add((Shape.Zero, test));
        ref var trial = ref CollectionsMarshal.AsSpan(terms)[next++].Trial;
        if (coefficient.Derivative != 0)
            trial = Shape.Combine(1, trial, coefficient.Derivative, Unknown.Variable);
    }

    /// <summary>Adds flux · test(v), with the scalar product.</summary>
    public void Add(DualVector flux, ShapeVector test)
    {
        Add(flux.X, test.X);
        Add(flux.Y, test.Y);
    }

    /// <summary>Adds stress : test(v), with the double contraction.</summary>
    public void Add(DualTensor stress, ShapeTensor test)
    {
        var isSymmetric = test.XY.Row == test.YX.Row;
        Add(stress.XX, test.XX);
        Add(stress.YY, test.YY);
        Add(isSymmetric ? stress.XY + stress.YX : stress.XY, test.XY);
        if (!isSymmetric)
            Add(stress.YX, test.YX);
    }

    /// <summary>
    /// Prepares a pass over the integrand and returns true, or hands on the terms if the point is done. The residual
    /// needs one pass, and the Jacobian one for each scalar of u that the integrand reads.
    /// </summary>
    internal bool NextPass(int pass)
    {
        next = 0;
        if (pass == 0)
            terms.Clear();
        if (pass == 0 || (differentiates && pass < Unknown.InputCount))
        {
            Unknown.StartPass(pass);
            return true;
        }

        foreach (var (trial, test) in terms)
        {
            if (trial.Tape is not null)
                local.Add(1, trial, test);
        }

        return false;
    }
}
