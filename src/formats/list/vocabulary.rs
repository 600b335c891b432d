//! The words that titles of columns are made of.
//!
//! English, German, French, Spanish, Japanese and Chinese are covered, with the commonest words of
//! some other languages. A spelling is in lower case and without accents, and one that stands under
//! several meanings has them all. Compounds such as `Zuschnittlänge` or `切断長` need no entry.

/// What a word in a title means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Word {
    // What is measured or counted
    Length,
    Width,
    Thickness,
    Diameter,
    Size,
    Quantity,
    Weight,
    /// Or a volume.
    Area,
    Price,
    /// What something is worth, as against what it costs.
    Value,
    Unit,
    // What a piece is made from
    Material,
    Grade,
    Profile,
    Colour,
    Type,
    Stock,
    // What a piece is called
    Id,
    /// The number of one very bar or sheet.
    Serial,
    Mark,
    Name,
    Description,
    Number,
    Position,
    Order,
    // What a row stands for
    Part,
    Bar,
    /// Any of these in the plural.
    Pieces,
    /// Rolls and strips, which are slit across their width.
    Slit,
    /// Something that holds several pieces, and may be built several times.
    Member,
    // Which of several such columns it is
    Raw,
    Finished,
    Total,
    Each,
    Maximum,
    Required,
    // How an order is to be served
    Priority,
    /// A priority that counts from the most urgent.
    Rank,
    Urgent,
    Substitute,
    Overrun,
    Remnant,
    // Whether a row counts
    Enabled,
    Disabled,
    Status,
    // What is about something else
    Remark,
    /// A feature of the piece or a result, such as a hook, a hole or the waste.
    Feature,
    /// Of the saw.
    Setting,
    /// Of the document or the job, such as its page or its author.
    Detail,
    /// Means nothing.
    Filler,
}

use Word::*;

#[rustfmt::skip]
pub const SPELLINGS: &[(Word, &str)] = &[
    (Length, "length lengths len lgth lng lg long laenge lange langen laengen longueur longueurs \
        longitud longitudes largo lunghezza comprimento lengte lengde langd длина 長さ 長 全長 延長 \
        定尺 切寸 长度 長度 长 全长 길이 lenght lengh legth dlugosc delka dlzka dolzina duzina hossz \
        lungime ilgis pituus laengde uzunluk boy panjang dai довжина дължина μήκος אורך طول الطول \
        ความยาว"),
    (Width, "width widths wide wid breite largeur laize ancho anchura larghezza largura breedte \
        szerokosc ширина 幅 巾 宽度 寬度 宽 寬 幅宽 breadth widht bredd bredde sirka sirina szelesseg \
        latime plotis leveys genislik lebar rong πλάτος רוחב عرض العرض ความกว้าง 폭 너비"),
    (Thickness, "thickness thick thk gauge height depth gsm grammage micron dicke starke staerke hohe \
        hoehe grammatur epaisseur ep hauteur espesor grosor grueso alto altura calibre spessore \
        espessura dikte толщина высота 厚さ 厚み 厚 板厚 肉厚 高さ 成 せい 厚度 壁厚 高度 克重 \
        thikness hight heigth tiefe profondeur profundidad hoogte altezza grubosc wysokosc tloustka \
        vyska tjocklek tykkelse hojd paksuus vastagsag grosime kalinlik yukseklik tebal tinggi cao \
        товщина висота глубина עובי ความหนา 奥行 高 두께 높이"),
    (Diameter, "diameter dia diam od durchmesser diametre diametro bitola диаметр 径 直径 直徑 呼び名 \
        srednica prumer діаметр 지름 직경"),
    (Size, "size sizes dimension dimensions dim dims wxh hxw bxh wxt txw bxd abmessung abmessungen \
        große groesse grosse maß maße cote taille medida medidas dimensiones tamano misura размер \
        寸法 サイズ 尺寸 dimensioni dimensao dimensoes afmeting afmetingen wymiar wymiary rozmer olcu \
        ukuran размеры розмір розміри габариты"),
    (Quantity, "quantity quantities qty qnty quant qt count counts repetition repetitions repeat \
        copies demand amount anzahl anz menge zahl bedarf quantite qte nombre nb nbr nbre cantidad \
        cant ctd recuento conteggio contagem uds unidades demanda quantita qta quantidade qtd qtde aantal antal antall ant ilosc \
        количество кол 本数 数量 個数 員数 数 枚数 數量 數 根数 支数 件数 수량 quantiy quanity qtt \
        qtdade pocet mnozstvi kolicina mennyiseg cantitate kiekis maara adet miktar jumlah luong \
        кількість ть колво брой ποσότητα כמות الكمية العدد عدد จำนวน 개수 소요량"),
    (Weight, "weight weights wt wgt mass kg kgs lb lbs ton tons tonne tonnes gewicht masse poids peso \
        masa масса вес кг 重量 質量 重さ 重 质量 公斤 吨 waga vikt agirlik berat trong khoi вага маса \
        중량"),
    (Area, "area volume m2 m3 mm2 ft2 sqft sqm bf bdft flache flaeche volumen superficie 面積 材積 面积 体积"),
    (Price, "price prices cost costs rate usd eur gbp jpy chf preis kosten prix cout tarif precio \
        coste costo prezzo preco prijs цена 単価 価格 値段 コスト 金額 単价 单价 價格 价格 單價 金额 \
        円 元 cena pris fiyat harga ціна стоимость מחיר 단가"),
    (Value, "value worth credit wert valeur valor 価値 評価額 价值 價值"),
    (Unit, "unit units uom einheit me unite unidad ud 単位 单位 單位"),
    (Material, "material materials mat matl mate mtl species wood timber lumber steel werkstoff holz holzart \
        stahl matiere materiau essence bois acier madera acero materiale materiaal материал стали \
        材質 材料 材種 樹種 素材 材质 树种 재질 materiaux materiali malzeme bahan anyag матеріал 재료 \
        자재"),
    (Grade, "grade quality alloy temper class treatment gute guete sorte qualitat klasse \
        festigkeit legierung nuance qualite classe calidad grado aleacion класс \
        鋼種 等級 等级 级别 钢号 牌号 钢种"),
    (Profile, "profile profiles section spec specs specification extrusion profil querschnitt perfil \
        seccion escuadria profilo sezione profiel профиль сечение 規格 断面 型番 形鋼 鋼材 规格 型号 \
        型號 截面 型材 규격 профиля профіль 단면"),
    (Colour, "colour color coating finish ral decor dekor farbe oberflache couleur finition acabado \
        цвет 色 颜色 顏色 colore cor kleur kolor renk колір 색상"),
    (Type, "type kind family shape category typ art familie form famille forme tipo familia forma \
        種類 種別 形状 タイプ 种类 类型 類型 тип вид"),
    (Stock, "stock stocks inventory available onhand hand instock lager bestand vorrat disponible \
        existencias inventario 在庫 定尺 母材 原材 库存 庫存 原料"),
    (Id, "id identifier"),
    (Serial, "serial barcode seriennummer seriale 製造番号 序列号"),
    (Mark, "mark marks marking mk label tag kennung kennzeichen repere rep marque etiquette marca \
        etiqueta марка 符号 記号 符號 标记"),
    (Name, "name names designation bezeichnung benennung nom libelle nombre designacion denominacion \
        nome naam наименование 名称 名前 品名 名 名稱 nazwa nazev namn navn nama назва название \
        обозначение 품명 이름"),
    (Description, "description desc beschreibung descripcion descrizione descricao omschrijving 描述 说明"),
    (Number, "no nos nr num number code sku nummer numero codigo артикул 番号 品番 注番 编号 編號 \
        序号 号 號 kod ma so код номер"),
    (Position, "pos position ref reference sr sl sno index lfd posicion referencia поз позиция \
        позиція stt"),
    (Order, "order orders auftrag bestell commande pedido orden 注文 注番 订单 訂單"),
    (Part, "part piece item component element product article teil bauteil artikel pieza elemento \
        articulo артикул sku деталь 部材 部品 製品 品番 零件 部件 panel panneau peca pezzo onderdeel \
        parca деталі детали"),
    (Bar, "bar rebar rod beam board tube pipe stab stange stangen rohr barre barra varilla 鉄筋 钢筋 \
        thanh"),
    (Pieces, "pieces nos pcs pc parts items bars lengths cuts rolls reels coils strips slits stueck stuck \
        stk stck teile stabe rollen barres bobines piezas barras rollos bobinas pezzi шт 本 個 根 支 \
        件 panels pecas stuks szt sztuk ks kpl db buc штук قطع"),
    (Slit, "slit slits slitting roll rolls reel reels coil coils strip strips rolle rollen spalt streifen \
        bobine bobines refente rollo rollos bobina bobinas スリット 巻 条 分切 卷"),
    (Member, "member members mbrs memb assembly assemblies assy ass sets elements bauteile baugruppe \
        ensemble elementos conjunto 箇所 构件 構件"),
    (Raw, "raw cut cutting saw rough blank gross over oversize developed roh zuschnitt schnitt sage \
        brutto debit coupe decoupe brut brute developpee corte crudo cruda bruto bruta taglio \
        切断 切 切寸 切り カット 荒 下料 切割 毛坯 原始 断料"),
    (Finished, "finished finish final net fertig netto fini finie capable neto neta 仕上 仕上げ 仕上り 仕上がり 成品 净"),
    (Total, "total totals tot subtotal sum summe gesamt ges zwischensumme somme totaux \
        suma totale totaal итого всего 合計 小計 総計 計 総 延長 合计 小计 总计 总 總"),
    (Each, "each ea per single einzel pro je unitaire par unitario unitaria por cada 単 当り 当たり あたり 单 單 每"),
    (Maximum, "max maximum maximal hoechst hochst maxi maxima maximo 最大 上限"),
    (Required, "required req reqd needed off ordered soll requis requise requerida requerido 必要 所要 需求"),
    (Priority, "priority prio urgency prioritat prioritaet dringlichkeit priorite prioridad 優先度 優先 优先级 优先"),
    (Rank, "rank ranking rang rangfolge 順位 顺位"),
    (Urgent, "urgent rush eilig dringend urgente 至急 緊急 紧急 加急"),
    (Substitute, "substitute substitutes alternative alternatives alternate alt ersatz alternativ \
        alternativen substitut substituts remplacement sustituto sustitutos alternativo alternativos \
        代替 代替材 代用 替代"),
    (Overrun, "overrun overproduction surplus extra excess uberproduktion mehrmenge uberschuss \
        surproduction excedent excedente sobreproduccion 余剰 過剰 超产 多余"),
    (Remnant, "remnant remnants offcut offcuts leftover rest reste reststuck chute chutes retal retales \
        sobrante 端材 残材 余料 餘料"),
    (Enabled, "enabled enable active include included selected use aktiv aktiviert actif activo \
        activado habilitado incluir 有効 启用"),
    (Disabled, "disabled disable inactive exclude excluded skip ignore omit deaktiviert inaktiv \
        inactif exclu excluir 無効 除外 禁用"),
    (Status, "status statut etat estado 状態 状态"),
    (Remark, "remark remarks note notes comment comments bemerkung bemerkungen notiz hinweis \
        anmerkung remarque remarques commentaire observations nota notas observaciones 備考 摘要 备注 \
        備註 opmerking uwagi примечание примітки 비고"),
    (Feature, "hook lap leg bend edge edging band banding hole holes drill angle angle1 angle2 mitre \
        miter radius spacing pitch tolerance allowance min minimum waste scrap remaining used made \
        done url instance rotate rotation operation thread bolt kantenband kante winkel gehrung \
        bohrung haken verschnitt chant crochet borde canto angulo gancho 角度 穴 孔 边缘 弯钩 кромка \
        кромки угол"),
    (Setting, "kerf setting settings parameter parameters einstellungen schnittbreite schnittfuge \
        sageblatt parametres reglages ajustes parametros 設定 切り代 切断代 刃厚 设置 锯缝"),
    (Detail, "page date time project job customer client printed print created generated prepared \
        checked approved author revision rev version phase level floor blade trim waste report \
        seite datum projekt kunde erstellt bearbeiter projet pagina fecha proyecto cliente \
        ページ 頁 日付 工事 現場 作成 页 日期 工程"),
    (Filler, "of the to in for and by on with grand sub sous a der des die und de du d la le l del el \
        y et en s さ の 的 chieu к"),
];

/// Whether `word` is one of `words`, which are set apart by spaces.
pub fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|known| known == word)
}
