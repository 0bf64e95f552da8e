"""Worked examples from textbooks and vendors; each one's source is in published_cases.json.

Most are in inch-pound units. The SI code rounds its coefficients, so 3% is allowed, and 7% on
differences such as the shear left to the stirrups.
"""

import json
from math import cos, pi, radians, sin, sqrt
from pathlib import Path

import numpy as np
import pytest

from pipeline.calculations.registry import KINDS, calculate
from pipeline.codes import aisc360
from pipeline.codes.aci318 import ACI_14, ACI_19, columns, development, seismic, walls
from pipeline.sections.flexure import Tee, max_block_depth, strength
from pipeline.sections.interaction import Section
from pipeline.sections.outline import rectangle

CASES = {
    case["name"]: case
    for case in json.loads(Path(__file__).with_name("published_cases.json").read_text("utf-8"))
}
IN, FT, PSI, KIP = 25.4, 0.3048, 0.00689476, 4.44822  # in mm, m, MPa and kN
IN2, KSI, KIP_FT, KLF, PSF = IN**2, 1000 * PSI, KIP * FT, KIP / FT, KIP / FT**2 / 1000
KIP_IN, PCF = KIP_FT / 12, PSF / FT
DIFFERENCES = {"Vs_req", "Av_s_req"}


def work(kind, **given):
    return calculate(kind, KINDS[kind].given.model_validate(given))[0].results


def grades(g):
    return {"fc_MPa": g["fc"] * PSI, "fy_MPa": g.get("fy", g.get("fyt")) * PSI}


def web(g):
    return grades(g) | {"bw_mm": g["b"] * IN, "d_mm": g["d"] * IN}


def flex_rect_sp(g):
    span = work(
        "continuous_beam",
        spans_m=[g["L_ft"] * FT],
        dead_kN_per_m=g["wD_klf"] * KLF,
        live_kN_per_m=g["wL_klf"] * KLF,
    )
    mu = span["span_moments_kNm"][0]
    r = work("flexure", **web(g), Mu_kNm=mu)
    return {
        "Mu": mu / KIP_FT,
        "As_req": r["As_strength_mm2"] / IN2,
        "As_min": r["As_min_mm2"] / IN2,
        "a": r["a_mm"] / IN,
        "c": r["c_mm"] / IN,
        "eps_t": r["eps_t"],
    }


def flex_tee_wight(g):
    shape = Tee(*(g[key] * IN for key in ("bw", "h", "bf", "hf")))
    r = strength(ACI_19, shape, g["fc"] * PSI, g["fy"] * PSI, [(g["d"] * IN, g["As"] * IN2)])
    return {"a": r.block_depth / IN, "c": r.c / IN, "Mn_kipin": r.mn / 1e6 / KIP_IN}


def flex_transition_wight(g):
    r = work("flexure", **web(g), code=ACI_19, Mu_kNm=1, As_mm2=g["As"] * IN2)
    return {
        "a": r["a_provided_mm"] / IN,
        "eps_t": r["eps_t_provided"],
        "Mn_kipin": r["Mn_kNm"] / KIP_IN,
        "phi": r["phi"],
    }


def flex_doubly_sp(g):
    mu = 1.2 * g["MD"] + 1.6 * g["ML"]
    r = work("flexure", **web(g), Mu_kNm=mu * KIP_FT, d_comp_mm=g["d_comp"] * IN)
    return {
        "Mu": mu,
        "c": r["c_mm"] / IN,
        "Mn_singly": r["phi_Mn_singly_kNm"] / 0.9 / KIP_FT,
        "As_comp": r["As_comp_strength_mm2"] / IN2,
        "As_tens": r["As_strength_mm2"] / IN2,
    }


def flex_shear_csi_19(g):
    r = work("flexure", **web(g), code=ACI_19, Mu_kNm=g["Mu_kipin"] * KIP_IN)
    v = work("shear", **web(g), code=ACI_19, Vu_kN=g["Vu"] * KIP)
    return {
        "As_req": r["As_strength_mm2"] / IN2,
        "As_min": r["As_min_mm2"] / IN2,
        "a": r["a_mm"] / IN,
        "a_max": max_block_depth(ACI_19, g["fc"] * PSI, g["fy"] * PSI, g["d"]),
        "phiVc": v["phi_Vc_kN"] / KIP,
        "phiVmax": v["phi_Vn_max_kN"] / KIP,
        "Av_s_req": v["Av_per_s_strength_mm"] / IN,
        "Av_s_min": v["Av_per_s_min_mm"] / IN,
    }


def shear_14_sp(g):
    vu = g["wu_klf"] * (g["L_ft"] / 2 - g["d"] / 12)
    r = work("shear", **web(g), Vu_kN=vu * KIP, Av_mm2=g["Av"] * IN2, s_mm=g["s"] * IN)
    return {
        "Vu_at_d": vu,
        "phiVc": r["phi_Vc_kN"] / KIP,
        "Vs_req": r["Vs_kN"] / KIP,
        "Vs_max": r["Vs_max_kN"] / KIP,
        "Av_s_min": r["Av_per_s_min_mm"] / IN,
        "s_max": r["s_max_mm"] / IN,
        "phiVn": r["phi_Vn_kN"] / KIP,
    }


def shear_19_wide_crsi(g):
    r = work("shear", **web(g), code=ACI_19, Vu_kN=g["Vu"] * KIP)
    return {
        "phiVc": r["phi_Vc_kN"] / KIP,
        "Av_s_req": r["Av_per_s_strength_mm"] / IN,
        "Av_s_min": r["Av_per_s_min_mm"] / IN,
        "s_max_along": r["s_max_mm"] / IN,
        "s_max_across": r["leg_spacing_max_mm"] / IN,
    }


def defl_sp(g):
    ec = 33 * g["wc_pcf"] ** 1.5 * sqrt(g["fc"])
    r = work(
        "deflection",
        fc_MPa=g["fc"] * PSI,
        Ec_MPa=ec * PSI,
        span_m=g["L_ft"] * FT,
        bw_mm=g["b"] * IN,
        h_mm=g["h"] * IN,
        d_mm=g["d"] * IN,
        As_mm2=g["As"] * IN2,
        dead_kN_per_m=g["wD_klf"] * KLF,
        live_kN_per_m=g["wL_klf"] * KLF,
    )
    return {
        "Ec": r["Ec_MPa"] / PSI,
        "Mcr": r["Mcr_kNm"] / KIP_FT,
        "kd": r["kd_mm"] / IN,
        "Icr": r["Icr_mm4"] / IN**4,
        "Ie_D": r["Ie_dead_deflection_mm4"] / IN**4,
        "Ie_DL": r["Ie_total_deflection_mm4"] / IN**4,
        "defl_D": r["dead_deflection_mm"] / IN,
        "defl_DL": r["total_deflection_mm"] / IN,
        "defl_L": r["live_deflection_mm"] / IN,
    }


def section(g, bars):
    rows = np.array(bars) * (IN, IN, IN2)
    return Section(ACI_19, rectangle(g["b"] * IN, g["h"] * IN), rows, g["fc"] * PSI, g["fy"] * PSI)


def col_tied_sp(g):
    s = section(
        g, [(x, g["h"] / 2 - y, area / 4) for y, area in g["layers"] for x in (-5, -2, 2, 5)]
    )
    strains = np.array([0, 0.5, 1, 1]) * g["fy"] / g["Es"] + (0, 0, 0, 0.003)
    at = s.states(
        np.array([[0.0, 1.0]]), (g["layers"][1][0] * IN * 0.003 / (0.003 + strains))[None]
    )
    kips = 1e3 * KIP
    return {
        "phiP0": s.max_axial / 0.8 / kips,
        "phiPn_max": s.max_axial / kips,
        "phiPn": list((at.phi * at.p)[0] / kips),
        "phiMn": list((at.phi * at.mx)[0] / 1e6 / KIP_FT),
        "phiMn_pure": float(s.diagram(pi / 2).design_moment(0)) / 1e6 / KIP_FT,
        "phiPnt": s.max_tension / kips,
    }


def col_biaxial_sp(g):
    s, angle = section(g, [(*xy, g["Ab"]) for xy in g["bars_xy"]]), radians(g["na_angle_deg"])
    at = s.states(np.array([[sin(angle), cos(angle)]]), np.array([[g["c"] * IN]]))
    nominal = {
        "Pn": at.p.item() / 1e3 / KIP,
        "Mnx": at.mx.item() / 1e6 / KIP_FT,
        "Mny": at.my.item() / 1e6 / KIP_FT,
    }
    # The factored point comes from the surface, along the ray through the nominal one.
    phi = 1 / s.utilisation(at.p, at.mx, at.my).item()
    return nominal | {f"phi{key}": phi * value for key, value in nominal.items()}


def col_nonsway_sp(g):
    pu = g["Pu"] * KIP
    r = work(
        "slender_column",
        fc_MPa=g["fc"] * PSI,
        b_mm=g["b"] * IN,
        h_mm=g["h"] * IN,
        k=g["k"],
        lu_m=g["lu"] * FT / 12,
        stiffness="bars",
        Ise_mm4=g["Ise"] * IN**4,
        dead_kN=g["beta_dns"] * pu / 1.2,
        live_kN=(1 - g["beta_dns"]) * pu / 1.6,
        M2_kNm=g["M2"] * KIP_FT,
    )
    before_floor = r["Cm"] * columns.magnifier(1.0, pu, r["Pc_kN"])
    return {
        "klu_r": r["slenderness"],
        "EI_kip_in2": r["EI_kNm2"] * 1e6 / KIP / IN2,
        "Pc": r["Pc_kN"] / KIP,
        "Cm": r["Cm"],
        "delta_before_floor": before_floor,
        "M2_min": r["M2_min_kNm"] / KIP_FT,
        "Mc": r["Mc_kNm"] / KIP_FT,
    }


def col_sway_sp(g):
    r = work(
        "sway_column",
        Mns_kNm=g["Mns"],
        Ms_kNm=g["Ms"],
        sum_Pu_kN=g["sumPu"],
        sum_Pc_kN=g["sumPc"],
        psi_top=g["psi_top"],
        psi_bottom=g["psi_bot"],
    )
    return {"k": r["k"], "delta_s": r["sway_magnifier"], "M_ends": r["end_moments_kNm"]}


def punch_edge_sp(g):
    r = work(
        "punching",
        fc_MPa=g["fc"] * PSI,
        position=g["position"],
        c1_mm=g["c1"] * IN,
        c2_mm=g["c2"] * IN,
        d_mm=g["d"] * IN,
        Vu_kN=g["Vu"] * KIP,
        Mu_kNm=g["Mu"] * KIP_FT,
    )
    return {
        "bo": r["b0_mm"] / IN,
        "c_AB": r["c_AB_mm"] / IN,
        "Jc": r["Jc_mm4"] / IN**4,
        "gamma_v": r["gamma_v"],
        "vu": r["vu_MPa"] / PSI,
        "phi_vc": r["phi_vn_MPa"] / PSI,
    }


def flatplate_efm_sp(g):
    r = work(
        "equivalent_frame",
        fc_MPa=g["fc_slab"] * PSI,
        column_fc_MPa=g["fc_col"] * PSI,
        spans_m=[g["l1_ft"] * FT] * g["spans"],
        l2_m=g["l2_ft"] * FT,
        h_mm=g["h"] * IN,
        c1_mm=g["c"] * IN,
        c2_mm=g["c"] * IN,
        storey_m=g["storey_ft"] * FT,
        wu_kPa=g["qu_psf"] * PSF,
    )
    # The source takes Ec from the concrete's weight, which scales every stiffness alike.
    lb_in = 1000 / KIP_IN * 33 * g["wc_pcf"] ** 1.5 * sqrt(g["fc_slab"]) * PSI / r["Ec_MPa"]
    return {
        "Mo": r["M0_kNm"][0] / KIP_FT,
        "C": r["C_mm4"] / IN**4,
        "Kt_lbin": r["Kt_kNm"] * lb_in,
        "Kc_lbin": r["Kc_kNm"] * lb_in,
        "Kec_lbin": r["Kec_kNm"] * lb_in,
        "Ksb_lbin": r["Ksb_kNm"][0] * lb_in,
        "FEM": r["FEM_kNm"][0] / KIP_FT,
        "M_ext_centreline": -r["left_moments_kNm"][0] / KIP_FT,
        "M_int_centreline": -r["right_moments_kNm"][0] / KIP_FT,
        "M_pos_max": r["span_moments_kNm"][0] / KIP_FT,
        "V_int": r["right_shears_kN"][0] / KIP,
        "M_int_face": -r["right_face_moments_kNm"][0] / KIP_FT,
    }


def oneway_coeff_sp(g):
    end, inner = g["ln_end_ft"], g["ln_int_ft"]
    r = work(
        "span_coefficients",
        clear_spans_m=[end, inner, inner, end],
        dead_kN_per_m=g["wu_klf"] / 1.4,
        live_kN_per_m=0,
    )
    faces, spans, shears = r["face_moments_kNm"], r["span_moments_kNm"], r["span_shears_kN"]
    return {
        "M_ext": -faces[0],
        "M_end_span": spans[0],
        "M_first_int": -faces[1],
        "M_int_span": spans[1],
        "M_int_support": -faces[2],
        "V_first_int": shears[0],
        "V_int": shears[1],
    }


def footing_si(g):
    r = work(
        "pad_footing",
        fc_MPa=25,
        fy_MPa=420,
        length_m=g["Lx"],
        width_m=g["Ly"],
        h_mm=600,
        d_mm=g["d"] * 1e3,
        c1_mm=g["cx"] * 1e3,
        c2_mm=g["cy"] * 1e3,
        Pu_kN=g["Pu"],
    )
    return {
        "qu": r["qu_kPa"],
        "Mu_along_y": r["width_Mu_kNm"],
        "Mu_along_x": r["length_Mu_kNm"],
        "Vu_two_way": r["punching_Vu_kN"],
    }


def footing_combined(g):
    row = [
        (g["x_ext"], g["c_ext_along"], g["c_ext_across"], g["Pu_ext"]),
        (g["x_int"], g["c_int"], g["c_int"], g["Pu_int"]),
    ]
    standing = [
        {"at_m": x * IN / 1e3, "c1_mm": a * IN, "c2_mm": b * IN, "Pu_kN": p * KIP}
        for x, a, b, p in row
    ]
    r = work(
        "combined_footing",
        **grades(g),
        length_m=g["L"] * IN / 1e3,
        width_m=g["B"] * IN / 1e3,
        h_mm=g["h"] * IN,
        d_mm=g["d"] * IN,
        columns=standing,
    )
    as_beam = work("flexure", **grades(g), bw_mm=g["B"] * IN, d_mm=g["d"] * IN, Mu_kNm=1)
    return {
        "qu_ksf": r["qu_max_kPa"] / PSF / 1e3,
        "Mu_hogging": r["Mu_top_kNm"] / KIP_FT,
        "As_top": r["As_top_mm2"] / IN2,
        "Vu_one_way": r["one_way_Vu_kN"] / KIP,
        "phiVc_one_way": r["one_way_phi_Vc_kN"] / KIP,
        "As_min": as_beam["As_min_mm2"] / IN2,
    }


def wall(g, **more):
    def diameter(pair):
        return sqrt(2 * pair / pi) * IN

    return work(
        "shear_wall",
        **grades(g),
        code=ACI_19,
        length_m=g["lw"] * IN / 1e3,
        height_m=g["hw"] * IN / 1e3,
        thickness_mm=g["t"] * IN,
        vertical_mm=diameter(g["Av_pair"]),
        vertical_spacing_mm=12 * IN,
        horizontal_mm=diameter(g["Ah_pair"]),
        horizontal_spacing_mm=g["s_h"] * IN,
        Pu_kN=g["Pu"] * KIP,
        Vu_kN=g["Vu"] * KIP,
        Mu_kNm=g["Mu"] * KIP_FT,
        **more,
    )


def wall_ordinary_mnl17(g):
    r = wall(g)
    simplified = walls.simplified_axial_strength(
        g["fc"] / 1e3, g["lw"] * g["t"], g["k"] * g["lc"], g["t"]
    )
    return {
        "phiMn": r["phi_Mn_kNm"] / KIP_FT,
        "phiVn_max": r["phi_Vn_max_kN"] / KIP,
        "phiVc": r["phi_Vc_kN"] / KIP,
        "Vu_min_steel_trigger": walls.high_shear_threshold(r["phi_Vc_kN"] / 0.75) / KIP,
        "rho_t": r["rho_t"],
        "Pn_simplified": simplified,
    }


def wall_special_mnl17(g):
    drift, fc, b = g["Cd"] * g["delta_e"] / g["hw"], g["fc"] * PSI, g["b_boundary"]
    r = wall(g, special=True, storeys=g["storeys"], drift_ratio=drift)
    lw, c = g["lw"] * IN, g["c_given"] * IN
    ve = g["Vu"] * seismic.wall_shear_amplifier(
        ACI_19, g["Mpr"] / g["Mu"], g["hw"] * IN, lw, g["storeys"]
    )
    core = (b - 2 * g["cover"]) * (g["l_boundary"] - 2 * g["cover"])
    return {
        "phiMn": r["phi_Mn_kNm"] / KIP_FT,
        "Ve": ve,
        "Vn": r["Vn_kN"] / KIP,
        "drift_demand": 1.5 * drift,
        "drift_trigger": 1.5 * drift * seismic.boundary_trigger_depth(lw, drift) / c,
        "boundary_length": seismic.boundary_length(c, lw) / IN,
        "b_min_option": seismic.stable_boundary_width(ACI_19, c, lw) / IN,
        "drift_capacity": seismic.wall_drift_capacity(
            fc, lw, b * IN, c, ve * KIP * 1e3, lw * g["t"] * IN
        ),
        "Ash_ratio": seismic.confinement_ratio(fc, g["fy"] * PSI, b * g["l_boundary"], core),
    }


def retaining_mnl17(g):
    r = work(
        "retaining_wall",
        stem_height_m=g["stem_h"] * FT,
        stem_mm=g["stem_t"] * 12 * IN,
        toe_m=g["toe"] * FT,
        heel_m=g["heel"] * FT,
        base_mm=g["base_t"] * 12 * IN,
        soil_kN_per_m3=g["gamma"] * PCF,
        concrete_kN_per_m3=g["gamma_c"] * PCF,
        friction_angle_deg=g["phi_deg"],
        base_friction=g["mu"],
    )
    return {
        "sumV": r["weight_kN_per_m"] / KLF * 1e3,
        "FS_overturning": r["FS_overturning"],
        "FS_sliding": r["FS_sliding"],
        "q_toe": r["q_toe_kPa"] / PSF,
        "q_heel": r["q_heel_kPa"] / PSF,
    }


def dev_straight_pca(g):
    held = development.confinement(
        g["db"], g["clear_cover"], g["clear_spacing"] + g["db"], g["Atr"] / g["s"], g["n"]
    )
    bar = grades(g) | {"code": ACI_14, "bar_mm": g["db"] * IN, "top_bar": True}
    return {
        "ld_simplified": work("development", **bar)["ld_mm"] / IN,
        "ld_general": work("development", **bar, confinement=held)["ld_mm"] / IN,
    }


def baseshear_asce_elf(g):
    r = work(
        "base_shear_asce7",
        SDS=g["SDS"],
        SD1=g["SD1"],
        R=g["R"],
        Ct=g["Ct_ft"] / FT ** g["x"],
        x=g["x"],
        analysed_period_s=g["T_analysis"],
        levels_m=g["levels_m"],
        weights_kN=g["weights"],
    )
    return {
        "Ta": r["Ta_s"],
        "T": r["period_s"],
        "Cs": r["Cs"],
        "V": r["base_shear_kN"],
        "k": r["k"],
        "Fx": r["storey_forces_kN"],
    }


def steel_tension_angle(g):
    r = work(
        "steel_tie",
        Fy_MPa=g["Fy"] * KSI,
        Fu_MPa=g["Fu"] * KSI,
        area_mm2=g["Ag"] * IN2,
        r_mm=g["rz"] * IN,
        length_m=1,
        thickness_mm=g["t"] * IN,
        eccentricity_mm=g["xbar"] * IN,
        connection_mm=g["conn_length"] * IN,
        hole_mm=g["hole"] * IN,
    )
    return {
        "phiPn_yield": r["phi_Pn_yield_kN"] / KIP,
        "U": r["U"],
        "An": r["An_mm2"] / IN2,
        "Ae": r["Ae_mm2"] / IN2,
        "phiPn_rupture": r["phi_Pn_rupture_kN"] / KIP,
        "L_max_ft": r["length_max_m"] / FT,
    }


def steel_compression(g):
    fy, big, thin = g["Fy"] * KSI, g["W14x90"], g["W16x31"]
    slenderness = max(big["Lcx"] / big["rx"], big["Lcy"] / big["ry"])
    struts = [
        work(
            "steel_strut",
            Fy_MPa=fy,
            area_mm2=thin["Ag"] * IN2,
            r_mm=thin["ry"] * IN,
            length_m=length * IN / 1e3,
            web_mm=thin["tw"] * IN,
            web_over_thickness=thin["h_tw"],
        )
        for length in thin["Lc"]
    ]
    return {
        "W14x90_Fcr": aisc360.critical_stress(fy, slenderness) / KSI,
        "W14x90_phiPn": aisc360.compression(fy, big["Ag"], slenderness) / KSI,
        "W16x31_phiPn": [r["phi_Pn_kN"] / KIP for r in struts],
    }


def compare(name):
    ours = globals()[name.replace("-", "_")](CASES[name]["given"])
    return {key: (published, ours[key]) for key, published in CASES[name]["published"].items()}


@pytest.mark.parametrize("name", CASES)
def test_published_case(name):
    for key, (published, ours) in compare(name).items():
        assert ours == pytest.approx(published, rel=0.07 if key in DIFFERENCES else 0.03), key
