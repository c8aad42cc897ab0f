using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>
/// The product in which a factorisation spends its time: C ← C − A·Bᵀ for an 8 × 8 tile. All three are stored by
/// columns of eight. Each width keeps eight accumulators in registers, enough to hide the latency of two multiply-add
/// units.
/// </summary>
internal abstract unsafe class TileKernel
{
    public static TileKernel Widest =>
        OfWidth(
            Vector512.IsHardwareAccelerated ? 512
            : Vector256.IsHardwareAccelerated ? 256
            : 128
        );

    public static TileKernel OfWidth(int bits) =>
        bits switch
        {
            512 => new Kernel512(),
            256 => new Kernel256(),
            _ => new Kernel128(),
        };

    /// <summary>
    /// A and B have <paramref name="depth"/> columns. With <paramref name="fromZero"/>, the old C is not read.
    /// </summary>
    public abstract void Subtract(double* c, double* a, double* b, int depth, bool fromZero);

    private sealed class Kernel512 : TileKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Subtract(double* c, double* a, double* b, int depth, bool fromZero)
        {
            Vector512<double> s0 = default,
                s1 = default,
                s2 = default,
                s3 = default,
                s4 = default,
                s5 = default,
                s6 = default,
                s7 = default;
            for (var end = a + 8 * depth; a < end; a += 8, b += 8)
            {
                var column = Vector512.Load(a);
                s0 = Simd.MultiplyAdd(column, Vector512.Create(b[0]), s0);
                s1 = Simd.MultiplyAdd(column, Vector512.Create(b[1]), s1);
                s2 = Simd.MultiplyAdd(column, Vector512.Create(b[2]), s2);
                s3 = Simd.MultiplyAdd(column, Vector512.Create(b[3]), s3);
                s4 = Simd.MultiplyAdd(column, Vector512.Create(b[4]), s4);
                s5 = Simd.MultiplyAdd(column, Vector512.Create(b[5]), s5);
                s6 = Simd.MultiplyAdd(column, Vector512.Create(b[6]), s6);
                s7 = Simd.MultiplyAdd(column, Vector512.Create(b[7]), s7);
            }

            Store(c, s0, s1, fromZero);
            Store(c + 16, s2, s3, fromZero);
            Store(c + 32, s4, s5, fromZero);
            Store(c + 48, s6, s7, fromZero);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Store(double* c, Vector512<double> first, Vector512<double> second, bool fromZero)
        {
            (fromZero ? -first : Vector512.Load(c) - first).Store(c);
            (fromZero ? -second : Vector512.Load(c + 8) - second).Store(c + 8);
        }
    }

    private sealed class Kernel256 : TileKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Subtract(double* c, double* a, double* b, int depth, bool fromZero)
        {
            var end = a + 8 * depth;
            for (var half = 0; half < 2; half++, b += 4, c += 32)
            {
                Vector256<double> s0 = default,
                    s1 = default,
                    s2 = default,
                    s3 = default,
                    s4 = default,
                    s5 = default,
                    s6 = default,
                    s7 = default;
                for (double* x = a, y = b; x < end; x += 8, y += 8)
                {
                    var upper = Vector256.Load(x);
                    var lower = Vector256.Load(x + 4);
                    Accumulate(upper, lower, Vector256.Create(y[0]), ref s0, ref s1);
                    Accumulate(upper, lower, Vector256.Create(y[1]), ref s2, ref s3);
                    Accumulate(upper, lower, Vector256.Create(y[2]), ref s4, ref s5);
                    Accumulate(upper, lower, Vector256.Create(y[3]), ref s6, ref s7);
                }

                Store(c, s0, s1, fromZero);
                Store(c + 8, s2, s3, fromZero);
                Store(c + 16, s4, s5, fromZero);
                Store(c + 24, s6, s7, fromZero);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Accumulate(
            Vector256<double> upper,
            Vector256<double> lower,
            Vector256<double> factor,
            ref Vector256<double> first,
            ref Vector256<double> second
        )
        {
            first = Simd.MultiplyAdd(upper, factor, first);
            second = Simd.MultiplyAdd(lower, factor, second);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Store(double* c, Vector256<double> first, Vector256<double> second, bool fromZero)
        {
            (fromZero ? -first : Vector256.Load(c) - first).Store(c);
            (fromZero ? -second : Vector256.Load(c + 4) - second).Store(c + 4);
        }
    }

    /// <summary>For Arm, and for x86 without AVX.</summary>
    private sealed class Kernel128 : TileKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Subtract(double* c, double* a, double* b, int depth, bool fromZero)
        {
            var end = a + 8 * depth;
            for (var quarter = 0; quarter < 4; quarter++, b += 2, c += 16)
            {
                Vector128<double> s0 = default,
                    s1 = default,
                    s2 = default,
                    s3 = default,
                    s4 = default,
                    s5 = default,
                    s6 = default,
                    s7 = default;
                for (double* x = a, y = b; x < end; x += 8, y += 8)
                {
                    var left = Vector128.Create(y[0]);
                    var right = Vector128.Create(y[1]);
                    Accumulate(left, right, Vector128.Load(x), ref s0, ref s4);
                    Accumulate(left, right, Vector128.Load(x + 2), ref s1, ref s5);
                    Accumulate(left, right, Vector128.Load(x + 4), ref s2, ref s6);
                    Accumulate(left, right, Vector128.Load(x + 6), ref s3, ref s7);
                }

                Store(c, s0, s1, fromZero);
                Store(c + 4, s2, s3, fromZero);
                Store(c + 8, s4, s5, fromZero);
                Store(c + 12, s6, s7, fromZero);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Accumulate(
            Vector128<double> left,
            Vector128<double> right,
            Vector128<double> rows,
            ref Vector128<double> first,
            ref Vector128<double> second
        )
        {
            first = Simd.MultiplyAdd(rows, left, first);
            second = Simd.MultiplyAdd(rows, right, second);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Store(double* c, Vector128<double> first, Vector128<double> second, bool fromZero)
        {
            (fromZero ? -first : Vector128.Load(c) - first).Store(c);
            (fromZero ? -second : Vector128.Load(c + 2) - second).Store(c + 2);
        }
    }
}
